package dev.hrrs.api;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Immutable header fields in wire order, repeats included. Names match in any case. */
public final class Headers implements Iterable<Header> {
  public static final Headers EMPTY = new Headers(List.of());

  private final List<Header> fields;

  private Headers(List<Header> fields) {
    this.fields = fields;
  }

  public static Headers of(List<Header> fields) {
    return fields.isEmpty() ? EMPTY : new Headers(List.copyOf(fields));
  }

  /** Builds headers from alternating names and values. */
  public static Headers of(String... namesAndValues) {
    if (namesAndValues.length % 2 != 0) {
      throw new IllegalArgumentException(
          "header " + namesAndValues[namesAndValues.length - 1] + " has no value");
    }
    Header[] fields = new Header[namesAndValues.length / 2];
    for (int i = 0; i < fields.length; i++) {
      fields[i] = new Header(namesAndValues[2 * i], namesAndValues[2 * i + 1]);
    }
    return new Headers(List.of(fields));
  }

  public int size() {
    return fields.size();
  }

  public boolean isEmpty() {
    return fields.isEmpty();
  }

  public Header get(int index) {
    return fields.get(index);
  }

  public List<Header> asList() {
    return fields;
  }

  /** The first value under this name, or null if there is none. */
  public @Nullable String first(String name) {
    for (int i = 0; i < fields.size(); i++) {
      if (fields.get(i).is(name)) {
        return fields.get(i).value();
      }
    }
    return null;
  }

  /** Every value under this name, in order. */
  public List<String> all(String name) {
    List<String> values = new ArrayList<>();
    for (Header field : fields) {
      if (field.is(name)) {
        values.add(field.value());
      }
    }
    return values;
  }

  /** The declared {@code Content-Length}, or -1 if it is absent or not a number. */
  public long contentLength() {
    String value = first("Content-Length");
    try {
      return value == null ? -1 : Math.max(-1, Long.parseLong(value.trim()));
    } catch (NumberFormatException notANumber) {
      return -1;
    }
  }

  /** A copy with one more field at the end. */
  public Headers plus(String name, String value) {
    List<Header> copy = new ArrayList<>(fields);
    copy.add(new Header(name, value));
    return of(copy);
  }

  /** A copy in which this name has one value, in the place of its first field or else last. */
  public Headers with(String name, String value) {
    List<Header> copy = new ArrayList<>(fields.size() + 1);
    boolean replaced = false;
    for (Header field : fields) {
      if (!field.is(name)) {
        copy.add(field);
      } else if (!replaced) {
        copy.add(new Header(field.name(), value));
        replaced = true;
      }
    }
    return replaced ? of(copy) : plus(name, value);
  }

  /** A copy without the fields of this name. */
  public Headers without(String name) {
    return first(name) == null
        ? this
        : of(fields.stream().filter(field -> !field.is(name)).toList());
  }

  @Override
  public Iterator<Header> iterator() {
    return fields.iterator();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Headers that && fields.equals(that.fields);
  }

  @Override
  public int hashCode() {
    return fields.hashCode();
  }

  @Override
  public String toString() {
    return fields.toString();
  }
}
