package dev.hrrs.streams.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Payload;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/** Makes and spells the values of a record's fields. */
public final class FieldValues {
  /** Past this, a number's plain digits would be mostly zeros, and any amount of them. */
  private static final int LARGEST_PLAIN_SCALE = 100;

  private FieldValues() {}

  /** A whole number is a Long wherever it fits in one, so that each number has one form. */
  public static Object number(BigDecimal value) {
    return value.scale() == 0 && value.unscaledValue().bitLength() < Long.SIZE
        ? (Object) value.longValue()
        : value;
  }

  /** A string if the bytes are UTF-8, and else the bytes. */
  public static Object textOrBytes(byte[] bytes, int from, int to) {
    String text = new String(bytes, from, to - from, UTF_8);
    if (text.indexOf('\ufffd') < 0) {
      return text;
    }
    byte[] exact = Arrays.copyOfRange(bytes, from, to);
    return Arrays.equals(exact, text.getBytes(UTF_8)) ? text : Payload.adopt(exact);
  }

  /** Of one value that is no list. Bytes are in Base64. */
  public static String text(Object value) {
    if (value instanceof Payload bytes) {
      return Base64.getEncoder().encodeToString(bytes.bytes());
    }
    return value instanceof BigDecimal number
            && Math.abs((long) number.scale()) <= LARGEST_PLAIN_SCALE
        ? number.toPlainString()
        : value.toString();
  }

  /** The items of a list, or the value alone. */
  public static List<?> items(Object value) {
    return value instanceof List<?> items ? items : List.of(value);
  }

  /** Reads the names of a flag such as {@code --tags a,b}. */
  public static List<String> names(String flag, String text) {
    List<String> names =
        Arrays.stream(text.split("[,\n]", -1))
            .map(String::strip)
            .filter(name -> !name.isEmpty())
            .toList();
    if (names.isEmpty()) {
      throw new IllegalArgumentException("--" + flag + " names no field");
    }
    return names;
  }
}
