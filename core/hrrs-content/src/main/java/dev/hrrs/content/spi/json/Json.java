package dev.hrrs.content.spi.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes one JSON object as text. */
public final class Json {
  public static final JsonFactory FACTORY = newFactory();

  /** Writes the fields of an object. */
  @FunctionalInterface
  public interface Fields {
    void write(JsonGenerator json) throws IOException;
  }

  private Json() {}

  private static JsonFactory newFactory() {
    JsonFactoryBuilder builder =
        new JsonFactoryBuilder()
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW);
    try {
      return builder
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
          .build();
    } catch (LinkageError older) {
      // Spring Boot 2.7 brings a Jackson from before these limits.
      return builder.build();
    }
  }

  public static String line(Fields fields) {
    return write(fields, false);
  }

  public static byte[] bytes(Fields fields) {
    return line(fields).getBytes(UTF_8);
  }

  /** The text of a value that {@link JsonObject#read} gave, or of a map of such values. */
  public static String value(@Nullable Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = FACTORY.createGenerator(text)) {
      writeValue(value, json);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text.toString();
  }

  private static void writeValue(@Nullable Object value, JsonGenerator json) throws IOException {
    if (value instanceof JsonObject object) {
      writeValue(object.withNulls(), json);
    } else if (value instanceof Map<?, ?> fields) {
      json.writeStartObject();
      for (Map.Entry<?, ?> field : fields.entrySet()) {
        json.writeFieldName(String.valueOf(field.getKey()));
        writeValue(field.getValue(), json);
      }
      json.writeEndObject();
    } else if (value instanceof List<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        writeValue(item, json);
      }
      json.writeEndArray();
    } else {
      json.writeObject(value);
    }
  }

  /** Holds no copy of the text. The stream is neither flushed nor closed. */
  public static void write(Fields fields, OutputStream out) throws IOException {
    OutputStream shielded =
        new OutputStream() {
          @Override
          public void write(int value) throws IOException {
            out.write(value);
          }

          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            out.write(bytes, offset, length);
          }
        };
    try (JsonGenerator json = FACTORY.createGenerator(new OutputStreamWriter(shielded, UTF_8))) {
      json.writeStartObject();
      fields.write(json);
      json.writeEndObject();
    }
  }

  /** Indented, and with a final newline. */
  public static String pretty(Fields fields) {
    return write(fields, true) + "\n";
  }

  private static String write(Fields fields, boolean pretty) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = FACTORY.createGenerator(text)) {
      if (pretty) {
        json.setPrettyPrinter(
            new DefaultPrettyPrinter(
                Separators.createDefaultInstance()
                    .withObjectFieldValueSpacing(Separators.Spacing.AFTER)));
      }
      json.writeStartObject();
      fields.write(json);
      json.writeEndObject();
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text.toString();
  }

  public static void counts(String name, Map<?, Long> counts, JsonGenerator json)
      throws IOException {
    json.writeObjectFieldStart(name);
    for (Map.Entry<?, Long> count : counts.entrySet()) {
      json.writeNumberField(String.valueOf(count.getKey()), count.getValue());
    }
    json.writeEndObject();
  }
}
