package dev.hrrs.api;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Immutable header fields in wire order, repeats included. Names match in any case. */
public final class Headers implements Iterable<Header> {
  public static final Headers EMPTY = new Headers(new Header[0]);

  /** An array, since the JIT cannot see through a list whose class goes by its size. */
  private final Header[] fields;

  private Headers(Header[] fields) {
    this.fields = fields;
  }

  public static Headers of(List<Header> fields) {
    Header[] copy = new Header[fields.size()];
    int count = 0;
    for (Header field : fields) {
      copy[count++] = requireNonNull(field, "a header");
    }
    return count == 0 ? EMPTY : new Headers(copy);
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
    return new Headers(fields);
  }

  public int size() {
    return fields.length;
  }

  public boolean isEmpty() {
    return fields.length == 0;
  }

  public Header get(int index) {
    return fields[index];
  }

  public List<Header> asList() {
    return Collections.unmodifiableList(Arrays.asList(fields));
  }

  /** The first value under this name, or null if there is none. */
  public @Nullable String first(String name) {
    for (Header field : fields) {
      if (field.is(name)) {
        return field.value();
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
    List<Header> copy = new ArrayList<>(asList());
    copy.add(new Header(name, value));
    return of(copy);
  }

  /** A copy in which this name has one value, in the place of its first field or else last. */
  public Headers with(String name, String value) {
    List<Header> copy = new ArrayList<>(fields.length + 1);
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
        : of(Arrays.stream(fields).filter(field -> !field.is(name)).toList());
  }

  @Override
  public Iterator<Header> iterator() {
    return Arrays.asList(fields).iterator();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Headers that && Arrays.equals(fields, that.fields);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(fields);
  }

  @Override
  public String toString() {
    return Arrays.toString(fields);
  }
}
