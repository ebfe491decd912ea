package dev.hrrs.replayer.internal.send;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.replayer.spi.SendCheck;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides whether a redirect is followed, and to what. */
public final class RedirectRules {

  /** RFC 3986, appendix B. Unlike {@link java.net.URI}, it takes what real servers send. */
  private static final Pattern REFERENCE =
      Pattern.compile(
          "(?:([A-Za-z][A-Za-z0-9+.-]*):)?(?://([^/?#]*))?([^?#]*)(\\?[^#]*)?(?:#.*)?",
          Pattern.DOTALL);

  private RedirectRules() {}

  static boolean isRedirect(int status) {
    return status == 301 || status == 302 || status == 303 || status == 307 || status == 308;
  }

  /** The next request, or null if this response is the sample. */
  static @Nullable WireRequest follow(
      WireRequest request,
      Function<String, Headers> headersFor,
      int status,
      String location,
      HostRewrite host,
      ClientSettings settings) {
    String method = request.method();
    boolean safe = method.equals("GET") || method.equals("HEAD");
    boolean allowed =
        switch (settings.redirects()) {
          case NONE -> false;
          case DEFAULT -> safe || status == 303;
          case LAX -> safe || status == 303 || method.equals("POST") || method.equals("DELETE");
        };
    String target =
        allowed
            ? resolve(request.target(), location.strip().replace(" ", "%20"), host.target())
            : null;
    if (target == null || !SendCheck.isUnbroken(target)) {
      return null;
    }
    Headers recorded = headersFor.apply(HttpSyntax.path(target));
    if ((status == 307 || status == 308) && (request.body().size() > 0 || !safe)) {
      return new WireRequest(method, target, recorded, request.body(), request.trailers(), host);
    }
    Headers withoutBody =
        Headers.of(recorded.asList().stream().filter(header -> !describesBody(header)).toList());
    return new WireRequest(
        safe ? method : "GET", target, withoutBody, Payload.EMPTY, Headers.EMPTY, host);
  }

  private static boolean describesBody(Header header) {
    return header.name().regionMatches(true, 0, "Content-", 0, 8)
        || header.is("Transfer-Encoding")
        || header.is("Expect")
        || header.is("Trailer");
  }

  /** The location in origin form, or null if it is on another origin. */
  private static @Nullable String resolve(String base, String location, TargetUrl destination) {
    Matcher reference = REFERENCE.matcher(location);
    if (!reference.matches()) {
      return null;
    }
    String scheme = reference.group(1);
    String authority = reference.group(2);
    if (authority != null
        ? !destination.isOrigin(requireNonNullElse(scheme, destination.scheme()), authority)
        : scheme != null) {
      return null;
    }
    return pathAndQuery(base, location);
  }

  /** The location in origin form, whatever origin it is on. */
  public static String pathAndQuery(String base, String location) {
    Matcher reference = REFERENCE.matcher(location);
    if (!reference.matches()) {
      return location;
    }
    String authority = reference.group(2);
    String path = reference.group(3);
    String query = requireNonNullElse(reference.group(4), "");
    String basePath = HttpSyntax.path(base);
    if (authority == null && path.isEmpty()) {
      return query.isEmpty() ? base : basePath + query;
    }
    return withoutDotSegments(
            authority != null || path.startsWith("/")
                ? path
                : basePath.substring(0, basePath.lastIndexOf('/') + 1) + path)
        + query;
  }

  private static String withoutDotSegments(String path) {
    Deque<String> kept = new ArrayDeque<>();
    String[] segments = path.split("/", -1);
    for (int i = path.startsWith("/") ? 1 : 0; i < segments.length; i++) {
      boolean dots = segments[i].equals(".") || segments[i].equals("..");
      if (segments[i].equals("..")) {
        kept.pollLast();
      }
      if (!dots || i == segments.length - 1) {
        kept.add(dots ? "" : segments[i]);
      }
    }
    return "/" + String.join("/", kept);
  }
}
