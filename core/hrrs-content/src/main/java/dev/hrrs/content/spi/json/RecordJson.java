package dev.hrrs.content.spi.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hrrs.api.Direction;
import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.streams.spi.Units;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** A record as the fields of one JSON object. */
public final class RecordJson {

  public static final DateTimeFormatter MICROS =
      new DateTimeFormatterBuilder().appendInstant(6).toFormatter(Locale.ROOT);

  private static final Set<String> FIELDS =
      Set.of(
          "id",
          "timestamp",
          "group",
          "method",
          "uri",
          "headers",
          "body",
          "bodyBase64",
          "missingBytes",
          "bodyState",
          "trailers",
          "connection",
          "client",
          "protocol",
          "scheme",
          "fromCache",
          "direction",
          "parent",
          "fields",
          "response");

  private RecordJson() {}

  /** Whether the object has a field that no server's log spells as we do. */
  public static boolean hasOwnFields(JsonObject line) {
    return line.has("missingBytes")
        || line.has("bodyBase64")
        || line.has("bodyState")
        || (line.has("uri")
            && line.get("headers") instanceof List<?> headers
            && headers.stream().allMatch(List.class::isInstance))
        || (line.has("uri")
            && line.get("response") instanceof JsonObject
            && unknownFields(line).isEmpty());
  }

  public static List<String> unknownFields(JsonObject line) {
    return line.names().stream().filter(name -> !FIELDS.contains(name)).toList();
  }

  public static void write(HttpRequestRecord record, JsonGenerator json) throws IOException {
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
    Direction direction = record.direction();
    JsonFields.optional("direction", direction == null ? null : direction.label(), json);
    JsonFields.optional("parent", record.parent(), json);
    if (!record.fields().isEmpty()) {
      json.writeFieldName("fields");
      FieldJson.write(record.fields(), json);
    }
    if (record.isFromCache()) {
      json.writeBooleanField("fromCache", true);
    }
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

  public static HttpRequestRecord parse(JsonObject line, long number) {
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
        .direction(line.has("direction") ? Direction.parse(line.text("direction")) : null)
        .parent(line.optionalText("parent"))
        .fields(FieldJson.read(line.object("fields")))
        .fromCache(Boolean.TRUE.equals(line.get("fromCache")))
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
