package dev.hrrs.interop.internal.accesslog;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What one line says of a request, under the names of nginx's variables, which all dialects are
 * mapped to. A value has one char for each byte that was logged.
 */
final class LogEntry {

  /** When the request arrived. It is ours; nginx has only the time at which it ended. */
  static final String START_TIME = "start_time";

  static final String END_TIME = "time_local";

  private static final Pattern REQUEST_LINE =
      Pattern.compile("(?s)(\\S+) (.+?)(?: (HTTP/[\\d.]+))?");
  private static final Pattern SECONDS = Pattern.compile("\\d{1,9}(\\.\\d{0,30})?");
  private static final Pattern COUNT = Pattern.compile("\\d{1,18}");
  private static final Pattern PORT = Pattern.compile("^\\[(.*)](?::\\d+)?$|^([^:]*):\\d+$");
  private static final Map<String, String> SYNONYMS =
      Map.of(
          "time_iso8601", END_TIME,
          "document_uri", "uri",
          "query_string", "args",
          "content_type", "http_content_type",
          "content_length", "http_content_length",
          "http_referrer", "http_referer");

  private final Map<String, String> values = new HashMap<>();
  private final List<Header> requestHeaders = new ArrayList<>();
  private final List<Header> responseHeaders = new ArrayList<>();
  private boolean pathIsDecoded;

  /** The first value under a name counts. A dash or nothing is no value. */
  LogEntry put(String variable, @Nullable String value) {
    String name = SYNONYMS.getOrDefault(variable, variable);
    if (value == null
        || value.isEmpty()
        || value.equals("-")
        || values.putIfAbsent(name, value) != null) {
      return this;
    }
    if (name.startsWith("http_") && !name.equals("http_host")) {
      addRequestHeader(headerName(name.substring("http_".length())), value);
    } else if (name.startsWith("sent_http_")) {
      addResponseHeader(headerName(name.substring("sent_http_".length())), value);
    }
    return this;
  }

  LogEntry putDuration(@Nullable String amount, TimeUnit unit) {
    return amount == null || !amount.matches("\\d{1,18}(\\.\\d{1,30})?")
        ? this
        : put(
            "request_time",
            new BigDecimal(amount)
                .multiply(BigDecimal.valueOf(unit.toNanos(1), 9))
                .setScale(9, RoundingMode.HALF_UP)
                .toPlainString());
  }

  void addRequestHeader(String name, String value) {
    if (name.equalsIgnoreCase("Host")) {
      put("http_host", value);
    } else if (isHeader(name, value)) {
      requestHeaders.add(new Header(name, value));
    }
  }

  void addResponseHeader(String name, String value) {
    if (isHeader(name, value)) {
      responseHeaders.add(new Header(name, value));
    }
  }

  /** Caddy and Traefik log a placeholder for credentials, which a replay must not send. */
  private static boolean isHeader(String name, String value) {
    return HttpSyntax.isToken(name) && !value.equals("REDACTED");
  }

  private static String headerName(String variable) {
    StringBuilder name = new StringBuilder(variable.replace('_', '-'));
    for (int i = 0; i < name.length(); i++) {
      if (i == 0 || name.charAt(i - 1) == '-') {
        name.setCharAt(i, Character.toUpperCase(name.charAt(i)));
      }
    }
    return name.toString();
  }

  /** Says that the path is nginx's {@code $uri}, which has lost its percent escapes. */
  LogEntry markPathDecoded() {
    pathIsDecoded = true;
    return this;
  }

  boolean has(String variable) {
    return values.containsKey(variable);
  }

  private @Nullable String first(String... variables) {
    for (String variable : variables) {
      if (has(variable)) {
        return values.get(variable);
      }
    }
    return null;
  }

  /** Says what is wrong by an IllegalArgumentException, and what is lacking by a note. */
  HttpRequestRecord toRecord(long number, ReadOptions options) {
    splitRequestLine();
    String method = values.get("request_method");
    String target = target();
    if (method == null || target == null) {
      throw new IllegalArgumentException(
          "the line names no " + (method != null ? "path" : target != null ? "method" : "request"));
    }
    Duration took = duration();
    Instant arrival = arrival(took);
    Headers headers = headers();
    HttpRequestRecord record =
        HttpRequestRecord.builder()
            .id(Long.toString(number))
            .timestamp(requireNonNullElse(arrival, Instant.EPOCH))
            .group(HttpSyntax.defaultGroup(HttpSyntax.originForm(target)))
            .method(method)
            .uri(target)
            .protocol(protocol())
            .scheme(scheme())
            .headers(headers)
            .client(client(headers))
            .payload(body(method, headers))
            .response(response(method, took))
            .build();
    if (arrival == null) {
      options.note("log lines with no time that is understood, put at 1970 (see --log-format)", 1);
    }
    if (!record.payload().isComplete()) {
      options.note("requests whose body the log lacks", 1);
    } else if (record.payload().size() > 0 && headers.first("Content-Type") == null) {
      options.note("logged bodies whose Content-Type the log lacks", 1);
    }
    return record;
  }

  private void splitRequestLine() {
    String line = values.get("request");
    if (line == null) {
      return;
    }
    Matcher parts = REQUEST_LINE.matcher(line);
    if (parts.matches() && HttpSyntax.isToken(parts.group(1))) {
      // This is what the client sent, where other fields may show a rewritten request.
      values.put("request_method", parts.group(1));
      values.put("request_uri", parts.group(2));
      put("server_protocol", parts.group(3));
    } else if (line.startsWith("/") && has("request_method")) {
      values.put("uri", line);
    } else if (!has("request_method")) {
      throw new NoRequestException(
          "the server logged " + Text.quote(line) + ", which is no request");
    }
  }

  private @Nullable String target() {
    String target = first("request_uri", "uri");
    if (target == null) {
      return null;
    }
    if (pathIsDecoded && !has("request_uri")) {
      target = target.replace("%", "%25").replace("?", "%3F").replace("#", "%23");
    }
    String query = values.get("args");
    if (query != null && !has("request_uri") && target.indexOf('?') < 0) {
      target += query.startsWith("?") ? query : "?" + query;
    }
    return ByteStrings.toTarget(target);
  }

  /** Takes the scheme and the host from a URL that the server put together itself. */
  LogEntry putUrl(String url) {
    int hostAt = url.indexOf("://") + 3;
    String path = HttpSyntax.originForm(url);
    if (!path.equals(url)) {
      String scheme = url.substring(0, hostAt - 3);
      String host = url.substring(hostAt).split("[/?#]", 2)[0];
      put("scheme", scheme);
      put("host", host.replaceFirst(scheme.endsWith("s") ? ":443$" : ":80$", ""));
    }
    return put("uri", path);
  }

  private @Nullable Duration duration() {
    String seconds = values.get("request_time");
    return seconds == null || !SECONDS.matcher(seconds).matches()
        ? null
        : Duration.ofNanos(new BigDecimal(seconds).movePointRight(9).longValue());
  }

  private @Nullable Instant arrival(@Nullable Duration took) {
    String start = values.get(START_TIME);
    if (start != null) {
      return LogTime.parse(start);
    }
    String text = first("msec", END_TIME);
    if (text == null) {
      return null;
    }
    Instant end = LogTime.parse(text);
    if (took == null) {
      return end;
    }
    // A time in whole seconds stands for any moment of its second.
    return LogTime.hasFraction(text) ? end.minus(took) : end.minusSeconds(took.toSeconds());
  }

  private Headers headers() {
    String host = first("http_host", "host", "server_name");
    List<Header> all = new ArrayList<>();
    if (host != null && !host.equals("_")) {
      all.add(new Header("Host", host));
    }
    all.addAll(requestHeaders);
    return Headers.of(all);
  }

  private @Nullable String protocol() {
    String protocol = values.get("server_protocol");
    return protocol == null || !protocol.startsWith("HTTP/")
        ? null
        : protocol.replaceFirst("^HTTP/[23]$", "$0.0");
  }

  private @Nullable String scheme() {
    String scheme = values.getOrDefault("scheme", "").toLowerCase(Locale.ROOT);
    return switch (scheme) {
      case "http", "ws" -> "http";
      case "https", "wss" -> "https";
      default -> null;
    };
  }

  private @Nullable String client(Headers headers) {
    String peer = first("remote_addr", "realip_remote_addr", "proxy_protocol_addr");
    String addresses = peer != null ? peer : headers.first("X-Forwarded-For");
    return addresses == null
        ? null
        : PORT.matcher(addresses.split(",", 2)[0].strip()).replaceFirst("$1$2");
  }

  private Payload body(String method, Headers headers) {
    long declared = headers.contentLength() >= 0 ? headers.contentLength() : count("body_length");
    String logged = values.get("request_body");
    if (logged != null) {
      Payload body = Payload.adopt(logged.getBytes(ISO_8859_1));
      return declared > body.size()
          ? body.withState(Payload.State.CUT, declared - body.size())
          : body;
    }
    // nginx logs no body that it did not hold in memory, so an empty field proves nothing.
    return declared > 0 || (declared < 0 && method.matches("POST|PUT|PATCH"))
        ? Payload.EMPTY.withState(Payload.State.UNREAD, Math.max(0, declared))
        : Payload.EMPTY;
  }

  private @Nullable RecordedResponse response(String method, @Nullable Duration took) {
    long status = count("status");
    if (status < 100 || status > 999) {
      return null;
    }
    long size = count("body_bytes_sent");
    boolean empty = size == 0 || status == 204 || status == 304 || method.equals("HEAD");
    return RecordedResponse.of(
            (int) status,
            Headers.of(responseHeaders),
            empty
                ? Payload.EMPTY
                : Payload.EMPTY.withState(Payload.State.UNREAD, Math.max(0, size)))
        .withDuration(took);
  }

  private long count(String variable) {
    String text = values.get(variable);
    return text != null && COUNT.matcher(text).matches() ? Long.parseLong(text) : -1;
  }
}
