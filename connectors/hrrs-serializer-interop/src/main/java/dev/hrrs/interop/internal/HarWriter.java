package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.json.JsonFields;
import dev.hrrs.content.spi.json.RecordJson;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.streams.spi.Messages;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Writes a HAR document entry by entry. What HAR has no field for goes into fields that start with
 * an underscore.
 */
final class HarWriter extends StreamWriter {
  static final String CREATOR = "{\"name\":\"HRRS\",\"version\":\"1\"}";
  static final String OPENING =
      "{\"log\":{\"version\":\"1.2\",\"creator\":" + CREATOR + ",\"entries\":[";
  static final String SEPARATOR = ",";
  static final String CLOSING = "\n]}}\n";

  private final OutputStream out;
  private final boolean entriesOnly;
  private boolean started;

  HarWriter(OutputStream out, boolean entriesOnly) {
    super(out);
    this.out = out;
    this.entriesOnly = entriesOnly;
  }

  @Override
  public void write(HttpRequestRecord record) throws IOException {
    Messages.requireHttp(record, "a HAR file of ours");
    byte[] entry = Json.bytes(json -> entry(record, json));
    out.write(((started || entriesOnly ? SEPARATOR : OPENING) + "\n").getBytes(UTF_8));
    started = true;
    out.write(entry);
  }

  @Override
  public void close() throws IOException {
    if (!entriesOnly) {
      out.write((started ? CLOSING : OPENING + CLOSING).getBytes(UTF_8));
    }
    super.close();
  }

  private static void entry(HttpRequestRecord record, JsonGenerator json) throws IOException {
    RecordedResponse response =
        requireNonNullElse(record.response(), RecordedResponse.of(0, Headers.EMPTY, Payload.EMPTY));
    BigDecimal millis =
        BigDecimal.valueOf(
            TimeUnit.MICROSECONDS.convert(requireNonNullElse(response.duration(), Duration.ZERO)),
            3);
    String target = HttpSyntax.originForm(record.uri());
    json.writeStringField("_id", record.id());
    json.writeStringField("_group", record.group());
    JsonFields.optional("_uri", record.uri().matches("/[^ #]*") ? null : record.uri(), json);
    JsonFields.optional("_client", record.client(), json);
    JsonFields.optional("_fromCache", record.isFromCache() ? "disk" : null, json);
    JsonFields.optional("connection", record.connection(), json);
    json.writeStringField("startedDateTime", RecordJson.MICROS.format(record.timestamp()));
    json.writeNumberField("time", millis);
    json.writeObjectFieldStart("request");
    json.writeStringField("method", record.method());
    json.writeStringField(
        "url", HttpSyntax.origin(record) + (target.startsWith("/") ? target : "/"));
    pairs(
        "queryString",
        !target.contains("?")
            ? Stream.of()
            : Arrays.stream(target.substring(target.indexOf('?') + 1).split("&", -1))
                .filter(pair -> !pair.isEmpty())
                .map(pair -> pair.split("=", 2))
                .map(
                    pair ->
                        new Header(
                            Escaping.FORM.decode(pair[0]),
                            pair.length < 2 ? "" : Escaping.FORM.decode(pair[1]))),
        json);
    message(record, record.headers(), record.payload(), json);
    if (record.payload().size() > 0 || !record.payload().isComplete()) {
      content("postData", record.headers(), record.payload(), record.payload().bytes(), json);
    }
    json.writeEndObject();
    json.writeObjectFieldStart("response");
    json.writeNumberField("status", response.status());
    json.writeStringField("statusText", "");
    json.writeStringField(
        "redirectURL", requireNonNullElse(response.headers().first("Location"), ""));
    message(record, response.headers(), response.payload(), json);
    content("content", response.headers(), response.payload(), decoded(response), json);
    json.writeEndObject();
    json.writeFieldName("cache");
    json.writeRawValue("{}");
    json.writeFieldName("timings");
    json.writeRawValue("{\"send\":0,\"wait\":" + millis + ",\"receive\":0}");
  }

  private static byte[] decoded(RecordedResponse response) {
    try {
      return ContentCodings.decode(
          response.headers(), response.payload(), BodyLimits.DEFAULTS.maxDecodedBytes());
    } catch (OpaqueBodyException opaque) {
      return response.payload().bytes();
    }
  }

  private static void message(
      HttpRequestRecord record, Headers headers, Payload payload, JsonGenerator json)
      throws IOException {
    json.writeStringField("httpVersion", requireNonNullElse(record.protocol(), "HTTP/1.1"));
    pairs("cookies", Stream.of(), json);
    pairs("headers", headers.asList().stream(), json);
    json.writeNumberField("headersSize", -1);
    json.writeNumberField("bodySize", payload.size() + payload.missingBytes());
  }

  private static void pairs(String name, Stream<Header> pairs, JsonGenerator json)
      throws IOException {
    json.writeArrayFieldStart(name);
    for (Header pair : pairs.toList()) {
      json.writeStartObject();
      json.writeStringField("name", pair.name());
      json.writeStringField("value", pair.value());
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private static void content(
      String name, Headers headers, Payload payload, byte[] bytes, JsonGenerator json)
      throws IOException {
    String type = headers.first("Content-Type");
    String text = BodyText.decode(bytes, type).text();
    boolean exact = Arrays.equals(BodyText.encodeAs(text, type), bytes);
    json.writeObjectFieldStart(name);
    if (name.equals("content")) {
      json.writeNumberField("size", bytes.length);
    }
    json.writeStringField("mimeType", requireNonNullElse(type, ""));
    json.writeStringField("text", exact ? text : Base64.getEncoder().encodeToString(bytes));
    JsonFields.optional(
        name.equals("content") ? "encoding" : "_encoding", exact ? null : "base64", json);
    if (!payload.isComplete()) {
      json.writeStringField("_state", JsonFields.state(payload));
      json.writeNumberField("_missingBytes", payload.missingBytes());
    }
    json.writeEndObject();
  }
}
