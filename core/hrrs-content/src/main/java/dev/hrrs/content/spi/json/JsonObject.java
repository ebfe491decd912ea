package dev.hrrs.content.spi.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A parsed object. A field that is null is absent, and one of the wrong type is an
 * IllegalArgumentException that names it.
 */
public final class JsonObject {
  public static final JsonObject EMPTY = new JsonObject(Collections.emptyMap());

  /** A value takes many times the memory of its text. */
  private static final int MAX_VALUES = 500_000;

  private final Map<String, @Nullable Object> fields;

  private JsonObject(Map<String, @Nullable Object> fields) {
    this.fields = fields;
  }

  /** Reads a range of bytes that holds one object and nothing else. */
  public static JsonObject parse(byte[] bytes, int from, int to) throws IOException {
    try (JsonParser parser = Json.FACTORY.createParser(bytes, from, to - from)) {
      parser.nextToken();
      if (read(parser) instanceof JsonObject object && parser.nextToken() == null) {
        return object;
      }
      throw new IllegalArgumentException("it is not one JSON object");
    }
  }

  /**
   * Reads the value at the parser's token: an object, a list, a string, a BigDecimal, a Long, a
   * Boolean or null.
   */
  public static @Nullable Object read(JsonParser parser) throws IOException {
    return read(parser, new int[] {MAX_VALUES});
  }

  private static @Nullable Object read(JsonParser parser, int[] valuesLeft) throws IOException {
    if (--valuesLeft[0] < 0) {
      throw new IllegalArgumentException("it holds over " + MAX_VALUES + " JSON values");
    }
    JsonToken token = parser.currentToken();
    if (token == JsonToken.START_OBJECT) {
      Map<String, @Nullable Object> fields = new LinkedHashMap<>();
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String name = parser.currentName();
        parser.nextToken();
        Object value = read(parser, valuesLeft);
        fields.put(name, value);
      }
      return new JsonObject(fields);
    }
    if (token == JsonToken.START_ARRAY) {
      List<@Nullable Object> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        Object item = read(parser, valuesLeft);
        items.add(item);
      }
      return items;
    }
    if (token == null || token == JsonToken.VALUE_NULL) {
      return null;
    }
    if (token.isNumeric()) {
      return token == JsonToken.VALUE_NUMBER_INT && parser.getTextLength() < 19
          ? (Object) parser.getLongValue()
          : parser.getDecimalValue();
    }
    return token.isBoolean() ? (Object) parser.getBooleanValue() : parser.getText();
  }

  public Set<String> names() {
    if (!fields.containsValue(null)) {
      return fields.keySet();
    }
    Set<String> names = new LinkedHashSet<>(fields.keySet());
    names.removeIf(name -> !has(name));
    return names;
  }

  /** The fields as they were written, those that are null among them. */
  public Map<String, @Nullable Object> withNulls() {
    return fields;
  }

  public boolean has(String name) {
    return fields.get(name) != null;
  }

  public @Nullable Object get(String name) {
    return fields.get(name);
  }

  public String text(String name) {
    return required(name, String.class, "a string");
  }

  public String text(String name, String fallback) {
    return has(name) ? text(name) : fallback;
  }

  public @Nullable String optionalText(String name) {
    return has(name) ? text(name) : null;
  }

  public long number(String name) {
    return required(name, Number.class, "a number").longValue();
  }

  public long number(String name, long fallback) {
    return has(name) ? number(name) : fallback;
  }

  /** An empty object if it is absent. */
  public JsonObject object(String name) {
    return has(name) ? required(name, JsonObject.class, "an object") : EMPTY;
  }

  /** An empty list if it is absent. */
  public List<?> list(String name) {
    List<?> items = has(name) ? required(name, List.class, "an array") : List.of();
    return items.stream().filter(Objects::nonNull).toList();
  }

  public Map<String, Long> numbers() {
    return names().stream().collect(Collectors.toMap(name -> name, this::number));
  }

  private <T> T required(String name, Class<T> type, String description) {
    Object value = fields.get(name);
    if (!type.isInstance(value)) {
      throw new IllegalArgumentException(
          "the field "
              + Text.quote(name)
              + (value == null ? " is missing" : " is not " + description));
    }
    return type.cast(requireNonNull(value));
  }
}
