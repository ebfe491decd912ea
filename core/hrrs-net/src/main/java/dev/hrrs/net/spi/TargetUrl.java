package dev.hrrs.net.spi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.streams.spi.Location;
import java.net.URL;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The only origin that a run's requests can reach.
 *
 * @param host an IPv6 address keeps its brackets
 * @param prefix goes before every path; empty, or without a final slash
 * @param authorization replaces the recorded {@code Authorization}, if not null
 * @param user with the password and the parameters, only for another protocol than HTTP
 */
public record TargetUrl(
    String scheme,
    String host,
    int port,
    String prefix,
    @Nullable String authorization,
    @Nullable String user,
    @Nullable String password,
    Map<String, String> parameters) {
  private static final Pattern URL =
      Pattern.compile(
          "(?i)(?:(https?|wss?)://)?(?:([^/]*)@)?([\\w.-]+|\\[[\\w:.%]+])(?::(\\d{1,5}))?(/[\\x21-\\x7e&&[^?#]]*)?");

  private static final Pattern OTHER_URL =
      Pattern.compile(
          "(?is)([a-z][a-z+-]*)://(?:([^:]*?)(?::(.*))?@)?([\\w.-]+|\\[[\\w:.%]+])(?::(\\d{1,5}))?(/[^?#@]*)?(?:\\?([^#@]*))?");

  public TargetUrl(
      String scheme, String host, int port, String prefix, @Nullable String authorization) {
    this(scheme, host, port, prefix, authorization, null, null, Map.of());
  }

  /** Reads a URL. With no scheme it is http, and a WebSocket's stands for that of its upgrade. */
  public static TargetUrl parse(String url) {
    return url.strip().matches("(?is)(?!https?:|wss?:)[a-z][a-z+-]*://.*")
        ? parseOther(url.strip())
        : parseHttp(url);
  }

  private static TargetUrl parseOther(String url) {
    String scheme = url.substring(0, url.indexOf(':')).toLowerCase(Locale.ROOT);
    MessageProtocol protocol = MessageProtocol.of(new TargetUrl(scheme, "", 0, "", null));
    if (protocol == null) {
      throw new IllegalArgumentException(
          "the target "
              + masked(url)
              + " is not a URL like http://localhost:8080; the other schemes are https, "
              + MessageProtocol.all().stream()
                  .map(each -> each.urlSchemes().get(0))
                  .sorted()
                  .collect(Collectors.joining(", ")));
    }
    Matcher parts = OTHER_URL.matcher(url);
    int port = parts.matches() && parts.group(5) != null ? Integer.parseInt(parts.group(5)) : -1;
    try {
      if (!parts.matches() || port == 0 || port > 65_535) {
        throw new IllegalArgumentException("it has no host, or an invalid port");
      }
      Map<String, String> parameters = new LinkedHashMap<>();
      for (String pair : parts.group(7) == null ? new String[0] : parts.group(7).split("&", -1)) {
        String[] sides = pair.split("=", 2);
        parameters.put(sides[0], sides.length == 2 ? Location.percentDecode(sides[1]) : "");
      }
      return protocol.complete(
          new TargetUrl(
              protocol.urlSchemes().get(0),
              parts.group(4),
              port,
              requireNonNullElse(parts.group(6), "").replaceFirst("/+$", ""),
              null,
              parts.group(2) == null ? null : Location.percentDecode(parts.group(2)),
              parts.group(3) == null ? null : Location.percentDecode(parts.group(3)),
              parameters));
    } catch (IllegalArgumentException invalid) {
      throw new IllegalArgumentException(
          "the target "
              + masked(url.replaceFirst("(?i)(password=)[^&]*", "$1***"))
              + ": "
              + Text.cause(invalid),
          invalid);
    }
  }

  private static TargetUrl parseHttp(String url) {
    Matcher parts = URL.matcher(url.strip());
    int port = parts.matches() && parts.group(4) != null ? Integer.parseInt(parts.group(4)) : -1;
    if (!parts.matches() || port == 0 || port > 65_535) {
      throw new IllegalArgumentException(
          "the target "
              + masked(url)
              + " is not a URL like http://localhost:8080 or https://user:password@host/prefix");
    }
    String scheme =
        requireNonNullElse(parts.group(1), "http").toLowerCase(Locale.ROOT).replace("ws", "http");
    return new TargetUrl(
        scheme,
        parts.group(3),
        port < 0 ? defaultPort(scheme) : port,
        requireNonNullElse(parts.group(5), "").replaceFirst("/+$", ""),
        parts.group(2) == null ? null : basic(parts.group(2)));
  }

  public static void requireOneProtocol(List<TargetUrl> targets) {
    for (TargetUrl target : targets) {
      if (!Objects.equals(MessageProtocol.of(target), MessageProtocol.of(targets.get(0)))) {
        throw new IllegalArgumentException(
            targets.get(0)
                + " and "
                + target
                + " speak different protocols; give all the same scheme");
      }
    }
  }

  /** Reads the URL of an HTTP proxy. */
  public static TargetUrl parseProxy(String url) {
    Matcher parts = URL.matcher(url.strip());
    try {
      if (parts.matches() && (parts.group(1) == null || parts.group(1).equalsIgnoreCase("http"))) {
        TargetUrl proxy = parse(url);
        if (proxy.prefix().isEmpty()) {
          return proxy;
        }
      }
    } catch (IllegalArgumentException portOutOfRange) {
      // The same advice fits.
    }
    throw new IllegalArgumentException(
        "the proxy "
            + masked(url)
            + " is not a URL like http://proxy:3128 or http://user:password@proxy:3128");
  }

  private static String masked(String url) {
    return Text.quote(url.replaceFirst("(?s)(^|(?<=://))(?!\\w+://).*@", "***@"));
  }

  private static String basic(String userInfo) {
    String credentials = Location.percentDecode(userInfo.contains(":") ? userInfo : userInfo + ":");
    return "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8));
  }

  private static int defaultPort(String scheme) {
    return scheme.equals("https") ? 443 : 80;
  }

  /** The value of a {@code Host} header. */
  public String authority() {
    return port == defaultPort(scheme) ? host : host + ":" + port;
  }

  public boolean isSecure() {
    return scheme.equals("https");
  }

  public boolean isOrigin(String otherScheme, String otherAuthority) {
    return scheme.equalsIgnoreCase(otherScheme)
        && (otherAuthority.equalsIgnoreCase(authority())
            || otherAuthority.equalsIgnoreCase(host + ":" + port));
  }

  /** Leaves out the password. */
  @Override
  public String toString() {
    return scheme + "://" + authority() + prefix;
  }
}
