package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.internal.Units;
import dev.hrrs.rules.internal.json.Json;
import dev.hrrs.rules.internal.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** One JSON object to a line. It loses nothing. */
public final class JsonLinesFormat implements RecordFormat {
  private static final Pattern START = Pattern.compile("(?m)^[ \\t]*\\{ *\"");
  static final DateTimeFormatter MICROS =
      new DateTimeFormatterBuilder().appendInstant(6).toFormatter(Locale.ROOT);

  /** For {@link java.util.ServiceLoader}. */
  public JsonLinesFormat() {}

  @Override
  public String name() {
    return "jsonl";
  }

  @Override
  public boolean recognizes(byte[] head) {
    return START.matcher(new String(head, ISO_8859_1)).find() && !new HarFormat().recognizes(head);
  }

  @Override
  public boolean ownsFileName(String fileName) {
    return fileName.endsWith(".jsonl") || fileName.endsWith(".ndjson");
  }

  @Override
  public HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options) {
    return new LineRecords(in, source, options, JsonLinesFormat::parse);
  }

  @Override
  public HttpRequestRecordWriter newWriter(OutputStream out) {
    return new StreamWriter(out) {
      @Override
      public void write(HttpRequestRecord record) throws IOException {
        Json.write(json -> fields(record, json), out);
        out.write('\n');
      }
    };
  }

  private static void fields(HttpRequestRecord record, JsonGenerator json) throws IOException {
    json.writeStringField("id", record.id());
    json.writeStringField("timestamp", MICROS.format(record.timestamp()));
    json.writeStringField("group", record.group());
    json.writeStringField("method", record.method());
    json.writeStringField("uri", record.uri());
    message(record.headers(), record.payload(), record.trailers(), json);
    JsonFields.optional("connection", record.connection(), json);
    JsonFields.optional("client", record.client(), json);
    JsonFields.optional("protocol", record.protocol(), json);
    JsonFields.optional("scheme", record.scheme(), json);
    RecordedResponse response = record.response();
    if (response != null) {
      json.writeObjectFieldStart("response");
      json.writeNumberField("status", response.status());
      message(response.headers(), response.payload(), response.trailers(), json);
      Duration duration = response.duration();
      if (duration != null) {
        json.writeNumberField("durationMicros", TimeUnit.MICROSECONDS.convert(duration));
      }
      json.writeEndObject();
    }
  }

  private static void message(
      Headers headers, Payload payload, Headers trailers, JsonGenerator json) throws IOException {
    pairs("headers", headers, json);
    byte[] bytes = payload.bytes();
    if (JsonFields.isUtf8(bytes)) {
      json.writeFieldName("body");
      json.writeString(new InputStreamReader(new ByteArrayInputStream(bytes), UTF_8), -1);
    } else {
      json.writeBinaryField("bodyBase64", bytes);
    }
    json.writeNumberField("missingBytes", payload.missingBytes());
    JsonFields.optional("bodyState", JsonFields.state(payload), json);
    if (!trailers.isEmpty()) {
      pairs("trailers", trailers, json);
    }
  }

  private static void pairs(String name, Headers headers, JsonGenerator json) throws IOException {
    json.writeArrayFieldStart(name);
    for (Header header : headers) {
      json.writeArray(new String[] {header.name(), header.value()}, 0, 2);
    }
    json.writeEndArray();
  }

  private static HttpRequestRecord parse(byte[] bytes, int from, int to, long number)
      throws IOException {
    JsonObject line = JsonObject.parse(bytes, from, to);
    JsonObject response = line.object("response");
    return HttpRequestRecord.builder()
        .method(line.text("method"))
        .uri(line.text("uri"))
        .id(
            line.get("id") instanceof Long id
                ? id.toString()
                : line.text("id", Long.toString(number)))
        .timestamp(line.has("timestamp") ? Units.instant(line.text("timestamp")) : Instant.EPOCH)
        .group(line.text("group", ""))
        .headers(pairs(line, "headers"))
        .payload(payload(line))
        .trailers(pairs(line, "trailers"))
        .connection(line.optionalText("connection"))
        .client(line.optionalText("client"))
        .protocol(line.optionalText("protocol"))
        .scheme(line.optionalText("scheme"))
        .response(
            !line.has("response")
                ? null
                : RecordedResponse.of(
                        JsonFields.status(response), pairs(response, "headers"), payload(response))
                    .withTrailers(pairs(response, "trailers"))
                    .withDuration(
                        response.has("durationMicros")
                            ? Duration.of(response.number("durationMicros"), ChronoUnit.MICROS)
                            : null))
        .build();
  }

  private static Headers pairs(JsonObject owner, String name) {
    List<Header> headers = new ArrayList<>();
    for (Object item : owner.list(name)) {
      if (!(item instanceof List<?> pair
          && pair.size() == 2
          && pair.get(0) instanceof String field
          && pair.get(1) instanceof String value)) {
        throw new IllegalArgumentException("an item of '" + name + "' is not a pair of strings");
      }
      headers.add(new Header(field, value));
    }
    return Headers.of(headers);
  }

  private static Payload payload(JsonObject owner) {
    return JsonFields.withState(
        owner.has("bodyBase64")
            ? Payload.adopt(Base64.getDecoder().decode(owner.text("bodyBase64")))
            : Payload.of(owner.text("body", "")),
        owner.optionalText("bodyState"),
        owner.number("missingBytes", 0));
  }
}
