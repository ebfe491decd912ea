package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.internal.HttpSyntax;
import dev.hrrs.api.internal.Units;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.rules.internal.json.JsonObject;
import java.net.URL;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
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
  private static final Pattern ENCODED = Pattern.compile("(?=.*%)(?:[\\w.~*+-]|%\\p{XDigit}{2})++");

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
        body(
            data, headers, ours ? 0 : Math.max(headers.contentLength(), size(request, "bodySize")));
    return HttpRequestRecord.builder()
        .id(entry.text(ours ? "_id" : "", Long.toString(number)))
        .timestamp(Units.instant(entry.text("startedDateTime")))
        .group(entry.text("_group", HttpSyntax.defaultGroup(target)))
        .method(request.text("method"))
        .uri(target)
        .headers(ours ? headers : fitted(headers, body))
        .payload(body)
        .scheme(url.group(2).isEmpty() ? "http" : "https")
        .protocol(protocol(request.text("httpVersion", "")))
        .connection(entry.has("connection") ? String.valueOf(entry.get("connection")) : null)
        .client(entry.optionalText("_client"))
        .response(response(entry))
        .build();
  }

  private static @Nullable String protocol(String version) {
    String name =
        version
            .toUpperCase(Locale.ROOT)
            .replaceFirst("^H(?=[23]$)", "HTTP/")
            .replaceFirst("^HTTP/[23]$", "$0.0");
    return name.matches("HTTP/\\d\\.\\d") ? name : null;
  }

  private static long size(JsonObject owner, String name) {
    return owner.get(name) instanceof Number size
        ? size.longValue()
        : owner.get(name) instanceof String text && text.matches("\\d{1,18}")
            ? Long.parseLong(text)
            : -1;
  }

  private static Stream<JsonObject> objects(JsonObject owner, String name) {
    return owner.list(name).stream()
        .filter(JsonObject.class::isInstance)
        .map(JsonObject.class::cast);
  }

  private static String value(JsonObject pair) {
    return String.valueOf(requireNonNullElse(pair.get("value"), ""));
  }

  /** Browsers join repeated headers with line breaks. */
  private static Headers headers(JsonObject message) {
    return Headers.of(
        objects(message, "headers")
            .filter(pair -> !pair.text("name").startsWith(":"))
            .flatMap(
                pair ->
                    Arrays.stream(value(pair).split("\r?\n", -1))
                        .map(line -> new Header(pair.text("name"), line)))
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
        objects(request, "cookies")
            .map(cookie -> cookie.text("name", "") + "=" + value(cookie))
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
    if (size(response, "status") < 100) {
      return null;
    }
    JsonObject content = response.object("content");
    Headers headers = headers(response);
    String type = content.text("mimeType", "");
    headers =
        entry.has("_group") || headers.first("Content-Type") != null || !type.contains("/")
            ? headers
            : headers.plus("Content-Type", type);
    long size = size(content, "size");
    Payload body = body(content, headers, size);
    // An exporter may drop a byte order mark, and the CR of each line.
    if (body.isComplete()
        && body.size() > 0
        && size > body.size() + 16 + content.text("text", "").lines().count()) {
      body = body.withState(Payload.State.CUT, size - body.size());
    }
    if (!entry.has("_group")
        && body.state() == Payload.State.CUT
        && JsonFields.utf8(body.bytes()) != null) {
      headers = headers.without("Content-Encoding");
    }
    return RecordedResponse.of(
            (int) Math.min(1000, size(response, "status")), fitted(headers, body), body)
        .withDuration(
            entry.get("time") instanceof Number millis && millis.doubleValue() > 0
                ? Duration.ofNanos(1000 * Math.round(Math.min(1e12, millis.doubleValue()) * 1000))
                : null);
  }

  private static Payload body(JsonObject content, Headers headers, long expected) {
    String text = content.text("text", "");
    String type = headers.first("Content-Type");
    byte[] bytes =
        content.text("encoding", content.text("_encoding", "")).equalsIgnoreCase("base64")
            ? Base64.getMimeDecoder().decode(text)
            : BodyText.encodeAs(
                text.isEmpty() ? form(content, requireNonNullElse(type, "")) : text, type);
    // Browsers leave the files out of an upload, and cut a long response.
    boolean upload =
        HttpSyntax.boundary(requireNonNullElse(type, "")) != null
            && new String(bytes, ISO_8859_1).contains("filename=");
    if (bytes.length > 0
        && expected > (upload ? bytes.length : 2L * bytes.length + 1024)
        && !content.has("_state")) {
      return Payload.adopt(bytes).withState(Payload.State.CUT, expected - bytes.length);
    }
    return bytes.length == 0 && expected > 0 && !content.has("_state")
        ? Payload.EMPTY.withState(Payload.State.UNREAD, expected)
        : JsonFields.withState(
            Payload.adopt(bytes),
            content.optionalText("_state"),
            content.number("_missingBytes", 0));
  }

  private static String form(JsonObject data, String type) {
    String boundary = HttpSyntax.boundary(type);
    if (boundary == null || data.list("params").isEmpty()) {
      return objects(data, "params")
          .map(param -> encoded(param.text("name", "")) + "=" + encoded(value(param)))
          .collect(Collectors.joining("&"));
    }
    return objects(data, "params")
        .map(
            param ->
                "--"
                    + boundary
                    + "\r\nContent-Disposition: form-data; name=\""
                    + param.text("name", "").replace("\"", "%22")
                    + "\""
                    + (param.has("fileName")
                        ? "; filename=\"" + param.text("fileName").replace("\"", "%22") + "\""
                        : "")
                    + (param.has("contentType")
                        ? "\r\nContent-Type: " + param.text("contentType")
                        : "")
                    + "\r\n\r\n"
                    + value(param)
                    + "\r\n")
        .collect(Collectors.joining("", "", "--" + boundary + "--\r\n"));
  }

  /** Chrome leaves parameters as they were sent, and the others decode them. */
  private static String encoded(String text) {
    return ENCODED.matcher(text).matches() ? text : URLEncoder.encode(text, UTF_8);
  }

  /** Bodies are stored decoded, under the headers that they had on the wire. */
  private static Headers fitted(Headers headers, Payload body) {
    if (body.size() == 0 || !body.isComplete()) {
      return headers;
    }
    boolean stillCoded =
        headers.contentLength() == body.size()
            ? JsonFields.utf8(body.bytes()) == null
            : body.size() > 2 && body.asByteBuffer().getShort() == 0x1f8b;
    return ContentCodings.withLengthOf(
        body, stillCoded ? headers : headers.without("Content-Encoding"));
  }
}
