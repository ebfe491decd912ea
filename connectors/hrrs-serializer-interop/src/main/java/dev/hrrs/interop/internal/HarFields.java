package dev.hrrs.interop.internal;

import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.json.JsonObject;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads a HAR's fields in the shapes that exporters give them, beside those of the standard. */
final class HarFields {

  /** A header, cookie or parameter. {@code details} has what else the exporter said of it. */
  record Pair(String name, @Nullable Object value, JsonObject details) {

    /** A value that is no string is spelled as JSON. */
    String text() {
      return value == null ? "" : value instanceof String text ? text : Json.value(value);
    }
  }

  private HarFields() {}

  /** A number, which may be in quotes; or -1. */
  static double number(JsonObject owner, String name) {
    Object value = owner.get(name);
    return value instanceof Number number
        ? number.doubleValue()
        : value instanceof String text
                && text.strip().matches("\\d{1,18}(\\.\\d*)?([eE][+-]?\\d{1,3})?")
            ? Double.parseDouble(text)
            : -1;
  }

  static long size(JsonObject owner, String name) {
    return (long) number(owner, name);
  }

  /** An array of names and values, one such pair alone, or an object with a field for each. */
  static List<Pair> pairs(JsonObject owner, String name) {
    if (!(owner.get(name) instanceof JsonObject object)) {
      return owner.list(name).stream()
          .filter(JsonObject.class::isInstance)
          .map(item -> pair((JsonObject) item))
          .toList();
    }
    if (object.has("name") && object.has("value")) {
      return List.of(pair(object));
    }
    List<Pair> pairs = new ArrayList<>();
    for (String key : object.names()) {
      Object given = object.get(key);
      for (Object value : given instanceof List<?> items ? items : Collections.singleton(given)) {
        pairs.add(
            value instanceof JsonObject inner && inner.has("value")
                ? new Pair(inner.text("name", key), inner.get("value"), inner)
                : new Pair(key, value, JsonObject.EMPTY));
      }
    }
    return pairs;
  }

  private static Pair pair(JsonObject item) {
    return new Pair(Objects.toString(item.get("name"), ""), item.get("value"), item);
  }
}
