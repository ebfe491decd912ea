package dev.hrrs.replayer.internal.send;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.net.spi.TargetUrl;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes the headers that name the recorded host name the target, as a client of that would. */
public final class HostRewrite {
  private static final Pattern FORWARDED_HOST =
      Pattern.compile("(?i)(?<=^|[;, ])host=(?:\"([^\"]*)\"|([^;,]*))");
  private static final Pattern ORIGIN = Pattern.compile("(?i)(https?)://([^/?#]*)");

  private final TargetUrl target;
  private final Headers given;
  private final boolean hostOnly;

  /** The {@code Host} to send, or null for the recorded one. */
  private final @Nullable String host;

  private final Header hostHeader;

  public HostRewrite(TargetUrl target, ClientSettings settings) {
    this.target = target;
    this.given = settings.headers();
    this.hostOnly = settings.hostOnly();
    String named = given.first("Host");
    this.host = named != null ? named : settings.originalHost() ? null : target.authority();
    this.hostHeader = new Header("Host", host == null ? target.authority() : host);
  }

  TargetUrl target() {
    return target;
  }

  /** What the target has before every path. */
  public String prefix() {
    return target.prefix();
  }

  /** The path that the target is asked for. */
  public String pathOf(HttpRequestRecord request) {
    return target.prefix() + HttpSyntax.path(HttpSyntax.originForm(request.uri()));
  }

  /** A header that the user has set goes as it was given. */
  Headers apply(Headers recorded) {
    List<Header> fields = new ArrayList<>(recorded.size() + 1);
    if (recorded.first("Host") == null) {
      fields.add(new Header("Host", target.authority()));
    }
    for (Header header : recorded) {
      fields.add(
          host == null || (hostOnly && !header.is("Host"))
              ? header
              : adapt(header, recorded, host));
    }
    Headers headers = Headers.of(fields);
    for (Header header : given) {
      headers = headers.with(header.name(), header.value());
    }
    return headers;
  }

  private Header adapt(Header header, Headers recorded, String newHost) {
    // An application behind a proxy builds its links from the forwarded host.
    if (header.name().equals("Host")) {
      return hostHeader;
    }
    if (header.is("Host") || header.is("X-Forwarded-Host")) {
      return new Header(header.name(), newHost);
    }
    if (header.is("Forwarded")) {
      return new Header(
          header.name(),
          FORWARDED_HOST
              .matcher(header.value())
              .replaceAll(Matcher.quoteReplacement("host=\"" + newHost + "\"")));
    }
    return header.is("Origin") || header.is("Referer")
        ? new Header(header.name(), follow(header.value(), recorded))
        : header;
  }

  /** The URL at the target, if it was at the recorded host. */
  public String follow(String url, Headers recorded) {
    Matcher origin = ORIGIN.matcher(url);
    if (host == null || !origin.lookingAt() || !namesRecordedHost(url, recorded)) {
      return url;
    }
    // The target believes such a header about the scheme, and compares the origin with that.
    boolean toldScheme =
        recorded.first("X-Forwarded-Proto") != null
            || String.valueOf(recorded.first("Forwarded")).contains("proto=");
    String rest = url.substring(origin.end());
    return (toldScheme ? origin.group(1) : target.scheme())
        + "://"
        + host
        + (rest.startsWith("/") ? target.prefix() : "")
        + rest;
  }

  public static boolean namesRecordedHost(String url, Headers recorded) {
    Matcher origin = ORIGIN.matcher(url);
    if (!origin.lookingAt()) {
      return false;
    }
    List<String> hosts = new ArrayList<>(recorded.all("Host"));
    recorded.all("X-Forwarded-Host").forEach(list -> hosts.addAll(List.of(list.split(",", -1))));
    recorded
        .all("Forwarded")
        .forEach(
            value ->
                FORWARDED_HOST
                    .matcher(value)
                    .results()
                    .forEach(
                        found -> hosts.add(requireNonNullElse(found.group(1), found.group(2)))));
    String defaultPort = origin.group(1).equalsIgnoreCase("https") ? ":443" : ":80";
    String named = origin.group(2);
    return hosts.stream()
        .map(String::strip)
        .anyMatch(
            each ->
                each.equalsIgnoreCase(named)
                    || each.equalsIgnoreCase(named + defaultPort)
                    || named.equalsIgnoreCase(each + defaultPort));
  }
}
