package dev.hrrs.interop.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.FieldJson;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.streams.spi.FieldValues;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The JSON that GoReplay writes to a topic with {@code --output-kafka-json-format}. */
public final class GorJson {
  /** GoReplay joins repeated headers with commas, which a cookie's date holds too. */
  private static final Pattern NEXT_COOKIE = Pattern.compile(", (?=[^\\s;,=]+=)");

  /** Go writes each name as X-Request-Id, and consumers look it up so. */
  private static final Pattern WORD_START = Pattern.compile("(?<![^-])[a-z]");

  private GorJson() {}

  /**
   * Early versions wrote no id and no time, so the caller gives some. Says what is wrong by an
   * IllegalArgumentException.
   */
  public static GorMessage parse(byte[] bytes, String fallbackId, long fallbackNanos) {
    JsonObject json;
    try {
      json =
          JsonObject.parse(bytes, Text.byteOrderMarkLength(bytes, 0, bytes.length), bytes.length);
    } catch (IOException invalid) {
      throw new IllegalArgumentException("the message is cut short or is not JSON", invalid);
    }
    long type = number(json, "Req_Type", GorMessage.REQUEST);
    if (type < GorMessage.REQUEST || type > GorMessage.REPLAYED) {
      throw new IllegalArgumentException("the field 'Req_Type' is not 1, 2 or 3");
    }
    List<Header> fields = new ArrayList<>();
    JsonObject headers = json.object("Req_Headers");
    for (String name : headers.names()) {
      String joined = headers.text(name);
      for (String value :
          name.equalsIgnoreCase("Set-Cookie")
              ? NEXT_COOKIE.split(joined, -1)
              : new String[] {joined}) {
        fields.add(new Header(name, value));
      }
    }
    MessageHead head = head(json, type == GorMessage.REQUEST, Headers.of(fields));
    return new GorMessage(
        (int) type,
        json.text("Req_ID", fallbackId),
        number(json, "Req_Ts", fallbackNanos),
        -1,
        false,
        withBody(head, json.text("Req_Body", "")));
  }

  /**
   * A response's first line is split as a request's is, which leaves its status as the URL. Some
   * versions leave that empty.
   */
  private static MessageHead head(JsonObject json, boolean isRequest, Headers headers) {
    String url = json.text("Req_URL");
    if (!isRequest) {
      return new MessageHead(
          "", "", url.matches("\\d{3}") ? Integer.parseInt(url) : 0, "HTTP/1.1", headers);
    }
    String method = json.text("Req_Method");
    if (!HttpSyntax.isToken(method) || url.isEmpty()) {
      throw new IllegalArgumentException("the message holds no HTTP request");
    }
    return new MessageHead(method, url, 0, "HTTP/1.1", headers);
  }

  /**
   * Go's JSON turns each byte that is not UTF-8 into U+FFFD, so a binary body is no longer what was
   * sent.
   */
  private static HttpMessage withBody(MessageHead head, String body) {
    byte[] bytes = body.getBytes(UTF_8);
    if (body.indexOf('\uFFFD') >= 0 && bytes.length != head.headers().contentLength()) {
      return new HttpMessage(
          head,
          Payload.EMPTY.withState(Payload.State.CUT, Math.max(0, head.headers().contentLength())),
          Headers.EMPTY);
    }
    return HttpMessage.of(head, bytes, 0, bytes.length);
  }

  private static long number(JsonObject json, String name, long fallback) {
    try {
      return json.has(name) ? Long.parseLong(String.valueOf(json.get(name))) : fallback;
    } catch (NumberFormatException invalid) {
      throw new IllegalArgumentException("the field '" + name + "' is not a number", invalid);
    }
  }

  /** A response's first line is split as a request's is. */
  public static byte[] toBytes(GorMessage message) throws RecordRejectedException {
    MessageHead head = message.http().head();
    Payload payload = message.http().payload();
    if (!(FieldValues.textOrBytes(payload.bytes(), 0, payload.size()) instanceof String body)
        || !payload.isComplete()) {
      throw new RecordRejectedException(
          "a body is cut or is not UTF-8, which GoReplay's JSON cannot hold; its raw format can");
    }
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("Req_URL", head.isRequest() ? head.target() : Integer.toString(head.status()));
    json.put("Req_Type", Integer.toString(message.type()));
    json.put("Req_ID", message.id());
    json.put("Req_Ts", Long.toString(message.nanos()));
    json.put("Req_Method", head.isRequest() ? head.method() : head.protocol());
    Headers fields = head.headers().without("Transfer-Encoding");
    if (!body.isEmpty()) {
      json.put("Req_Body", body);
      fields = fields.with("Content-Length", Integer.toString(payload.size()));
    }
    Map<String, String> headers = new TreeMap<>();
    for (Header header : fields) {
      headers.merge(
          WORD_START
              .matcher(header.name().toLowerCase(Locale.ROOT))
              .replaceAll(letter -> letter.group().toUpperCase(Locale.ROOT)),
          header.value(),
          (first, second) -> first + (header.is("Cookie") ? "; " : ", ") + second);
    }
    if (!headers.isEmpty()) {
      json.put("Req_Headers", headers);
    }
    return FieldJson.text(json).getBytes(UTF_8);
  }
}
