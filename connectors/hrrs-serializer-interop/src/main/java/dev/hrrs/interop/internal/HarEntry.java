package dev.hrrs.interop.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.json.JsonFields;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.streams.spi.Units;
import java.net.URL;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes a record of a HAR entry, undoing what exporters do to the messages. */
final class HarEntry {
  private static final Pattern URL =
      Pattern.compile("(?is)(http|ws)(s?)://(?:[^/?#]*@)?([^/?#]*)([^#]*).*");

  private HarEntry() {}

  static boolean isHttp(String url) {
    return URL.matcher(url).matches();
  }

  static HttpRequestRecord toRecord(JsonObject entry, long number) {
    JsonObject request = entry.object("request");
    Matcher url = URL.matcher(request.text("url"));
    if (!url.matches()) {
      throw new IllegalArgumentException("its URL is not HTTP");
    }
    String target =
        entry.text(
            "_uri", (url.group(4).startsWith("/") ? "" : "/") + url.group(4).replace(" ", "%20"));
    boolean ours = entry.has("_group");
    JsonObject data = request.object("postData");
    Headers headers = ours ? headers(request) : completed(headers(request), url.group(3), request);
    Payload body =
        HarBodies.ofRequest(
            data,
            headers,
            ours
                ? -1
                : headers.contentLength() >= 0
                    ? headers.contentLength()
                    : HarFields.size(request, "bodySize"));
    return HttpRequestRecord.builder()
        .id(entry.text(ours ? "_id" : "", Long.toString(number)))
        .timestamp(Units.instant(entry.text("startedDateTime")))
        .group(entry.text("_group", HttpSyntax.defaultGroup(target)))
        .method(request.text("method"))
        .uri(target)
        .headers(ours ? headers : fitted(headers, body))
        .payload(body)
        .scheme(url.group(2).isEmpty() ? "http" : "https")
        .protocol(protocol(String.valueOf(request.get("httpVersion"))))
        .connection(entry.has("connection") ? String.valueOf(entry.get("connection")) : null)
        .client(entry.optionalText("_client"))
        .fromCache(isFromCache(entry))
        .response(response(entry))
        .build();
  }

  /** A 304 shows that the server was asked, wherever the body then came from. */
  private static boolean isFromCache(JsonObject entry) {
    JsonObject response = entry.object("response");
    boolean marked =
        String.valueOf(entry.get("_fromCache")).matches("memory|disk|true") // Chrome
            || String.valueOf(entry.get("_fetchType")).endsWith("Cache") // Safari
            || Boolean.TRUE.equals(response.get("fromDiskCache")) // chrome-har
            || String.valueOf(response.get("_serviceWorkerResponseSource"))
                .matches("cache-storage|http-cache");
    return marked && (entry.has("_group") || HarFields.size(response, "status") != 304);
  }

  private static @Nullable String protocol(String version) {
    String name =
        version
            .toUpperCase(Locale.ROOT)
            .replaceFirst("^H(?=[23]$)", "HTTP/")
            .replaceFirst("^HTTP/[23]$", "$0.0");
    return name.matches("HTTP/\\d\\.\\d") ? name : null;
  }

  /** Browsers join repeated headers with line breaks. */
  private static Headers headers(JsonObject message) {
    return Headers.of(
        HarFields.pairs(message, "headers").stream()
            .filter(pair -> !pair.name().startsWith(":"))
            .flatMap(
                pair ->
                    Arrays.stream(pair.text().split("\r?\n", -1))
                        .map(line -> new Header(pair.name(), line)))
            .toList());
  }

  /** Adds what the entry has only elsewhere. */
  private static Headers completed(Headers given, String host, JsonObject request) {
    Headers headers =
        given.first("Host") != null
            ? given
            : Headers.of(
                Stream.concat(Stream.of(new Header("Host", host)), given.asList().stream())
                    .toList());
    String cookies =
        HarFields.pairs(request, "cookies").stream()
            .map(cookie -> cookie.name() + "=" + cookie.text())
            .collect(Collectors.joining("; "));
    // HTTP/2 may send each cookie as a field of its own, and HTTP/1 may not.
    cookies = given.first("Cookie") == null ? cookies : String.join("; ", given.all("Cookie"));
    headers = cookies.isEmpty() ? headers : headers.with("Cookie", cookies);
    String type = request.object("postData").text("mimeType", "");
    headers =
        type.isEmpty() || headers.first("Content-Type") != null
            ? headers
            : headers.plus("Content-Type", type);
    type = requireNonNullElse(headers.first("Content-Type"), "");
    return type.startsWith("multipart/") && HttpSyntax.boundary(type) == null
        ? headers.with("Content-Type", type + "; boundary=hrrs-har-part")
        : headers;
  }

  private static @Nullable RecordedResponse response(JsonObject entry) {
    JsonObject response = entry.object("response");
    if (HarFields.size(response, "status") < 100) {
      return null;
    }
    JsonObject content = response.object("content");
    Headers headers = headers(response);
    String type = content.text("mimeType", "");
    headers =
        entry.has("_group") || headers.first("Content-Type") != null || !type.contains("/")
            ? headers
            : headers.plus("Content-Type", type);
    Payload body = HarBodies.ofResponse(content, headers);
    double millis = HarFields.number(entry, "time");
    if (!entry.has("_group")
        && body.state() == Payload.State.CUT
        && JsonFields.utf8(body.bytes()) != null) {
      headers = headers.without("Content-Encoding");
    }
    return RecordedResponse.of(
            (int) Math.min(1000, HarFields.size(response, "status")), fitted(headers, body), body)
        .withDuration(
            millis > 0 ? Duration.ofNanos(1000 * Math.round(Math.min(1e12, millis) * 1000)) : null);
  }

  /** Bodies are stored decoded, under the headers that they had on the wire. */
  private static Headers fitted(Headers headers, Payload body) {
    if (body.size() == 0 || !body.isComplete()) {
      return headers;
    }
    boolean stillCoded =
        headers.contentLength() == body.size()
            ? JsonFields.utf8(body.bytes()) == null
            : HarBodies.isGzip(body);
    return ContentCodings.withLengthOf(
        body, stillCoded ? headers : headers.without("Content-Encoding"));
  }
}
