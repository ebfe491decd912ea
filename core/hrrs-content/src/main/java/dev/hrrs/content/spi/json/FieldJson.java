package dev.hrrs.content.spi.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.FieldValues;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A record's {@code fields} as JSON. Bytes are {@code {"base64":"..."}}. */
public final class FieldJson {
  private FieldJson() {}

  /** Of a map of fields, or of one's value. */
  public static String text(Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = Json.FACTORY.createGenerator(text)) {
      write(value, json);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text.toString();
  }

  public static void write(Object value, JsonGenerator json) throws IOException {
    if (value instanceof Map<?, ?> fields) {
      json.writeStartObject();
      for (Map.Entry<?, ?> field : fields.entrySet()) {
        json.writeFieldName(field.getKey().toString());
        write(field.getValue(), json);
      }
      json.writeEndObject();
    } else if (value instanceof List<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        write(item, json);
      }
      json.writeEndArray();
    } else if (value instanceof Payload bytes) {
      json.writeStartObject();
      json.writeBinaryField("base64", bytes.bytes());
      json.writeEndObject();
    } else {
      json.writeObject(value instanceof Instant ? value.toString() : value);
    }
  }

  /**
   * A null is no field. An object, or an array that holds more than plain values, becomes its JSON
   * text.
   */
  public static Map<String, Object> read(JsonObject object) {
    Map<String, Object> fields = new LinkedHashMap<>();
    for (String name : object.names()) {
      Object value = requireNonNull(object.get(name));
      fields.put(
          name,
          value instanceof List<?> items && !items.contains(null)
              ? items.stream().map(item -> scalar(name, item)).toList()
              : scalar(name, value));
    }
    return fields;
  }

  private static Object scalar(String name, Object value) {
    if (value instanceof JsonObject object
        && object.names().size() == 1
        && object.get("base64") instanceof String text) {
      try {
        return Payload.adopt(Base64.getDecoder().decode(text));
      } catch (IllegalArgumentException invalid) {
        throw new IllegalArgumentException(
            "the field " + Text.quote(name) + " is not valid Base64", invalid);
      }
    }
    return value instanceof BigDecimal number
        ? FieldValues.number(number)
        : value instanceof JsonObject || value instanceof List ? Json.value(value) : value;
  }
}
