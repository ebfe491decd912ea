package dev.hrrs.net.spi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Location;
import java.net.URL;
import java.util.Base64;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The only origin that a run's requests can reach.
 *
 * @param host an IPv6 address keeps its brackets
 * @param prefix goes before every path; empty, or without a final slash
 * @param authorization replaces the recorded {@code Authorization}, if not null
 */
public record TargetUrl(
    String scheme, String host, int port, String prefix, @Nullable String authorization) {
  private static final Pattern URL =
      Pattern.compile(
          "(?i)(?:(https?)://)?(?:([^/]*)@)?([\\w.-]+|\\[[\\w:.%]+])(?::(\\d{1,5}))?(/[\\x21-\\x7e&&[^?#]]*)?");

  /** Reads a URL. With no scheme it is http. */
  public static TargetUrl parse(String url) {
    Matcher parts = URL.matcher(url.strip());
    int port = parts.matches() && parts.group(4) != null ? Integer.parseInt(parts.group(4)) : -1;
    if (!parts.matches() || port == 0 || port > 65_535) {
      throw new IllegalArgumentException(
          "the target "
              + masked(url)
              + " is not a URL like http://localhost:8080 or https://user:password@host/prefix");
    }
    String scheme = requireNonNullElse(parts.group(1), "http").toLowerCase(Locale.ROOT);
    return new TargetUrl(
        scheme,
        parts.group(3),
        port < 0 ? defaultPort(scheme) : port,
        requireNonNullElse(parts.group(5), "").replaceFirst("/+$", ""),
        parts.group(2) == null ? null : basic(parts.group(2)));
  }

  /** Reads the URL of an HTTP proxy. */
  public static TargetUrl parseProxy(String url) {
    Matcher parts = URL.matcher(url.strip());
    try {
      if (parts.matches() && !"https".equalsIgnoreCase(parts.group(1))) {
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
