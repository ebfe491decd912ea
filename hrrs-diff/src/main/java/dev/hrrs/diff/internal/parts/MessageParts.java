package dev.hrrs.diff.internal.parts;

import dev.hrrs.content.spi.message.MessageFormat;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads the messages of other protocols than HTTP for comparison. */
final class MessageParts {
  private static final int MAX_PARTS = 2_000_000;
  private static final int LONGEST_SPELLED = 256 << 10;

  private final SameValues same;
  private final boolean cut;
  private int count;

  private MessageParts(SameValues same, boolean cut) {
    this.same = same;
    this.cut = cut;
  }

  /** Null if the body is malformed, and so can be compared only as bytes. */
  static @Nullable Part of(
      Supplier<Map<String, @Nullable Object>> values, SameValues same, boolean cut) {
    try {
      Map<String, @Nullable Object> all = new LinkedHashMap<>(values.get());
      // An answer that is over the limit differs from one that is not.

      if (cut) {
        all.put("cut", "it is over --max-payload-size");
      }
      return new MessageParts(same, cut).part("", all);
    } catch (IllegalArgumentException malformed) {
      return null;
    }
  }

  private Part part(String name, @Nullable Object value) {
    if (++count > MAX_PARTS) {
      throw new TooLargeException();
    }
    if (value instanceof Map<?, ?> fields) {
      // A row that came at all came whole.

      return Part.ofFields(
              Part.OBJECT,
              name,
              fields.entrySet().stream()
                  .map(field -> part(String.valueOf(field.getKey()), field.getValue()))
                  .toList())
          .leftOpen(cut && fields.values().stream().anyMatch(MessageParts::isList));
    }
    if (value instanceof MessageFormat.AnyOrder rows) {
      return Part.ofUnordered(name, items(rows.items())).leftOpen(cut);
    }
    if (value instanceof List<?> list) {
      return Part.ofItems(Part.ARRAY, name, items(list)).leftOpen(cut);
    }
    if (value instanceof BigDecimal number) {
      String text = same.inText(number.toPlainString());
      return Part.leaf(text.matches("-?\\d+(\\.\\d+)?") ? Part.NUMBER : Part.STRING, name, text);
    }
    return value == null
        ? Part.leaf("null", name, "null")
        : Part.leaf(
            value instanceof Boolean ? Part.BOOLEAN : Part.STRING,
            name,
            same.inText(value.toString()));
  }

  private static boolean isList(@Nullable Object value) {
    return value instanceof List || value instanceof MessageFormat.AnyOrder;
  }

  private List<Part> items(List<?> values) {
    return values.stream().map(item -> part("", item)).toList();
  }

  /**
   * Each byte under its offset, so that the baselines can show which of them vary. Null for a
   * longer message.
   */
  static @Nullable Part ofBytes(byte[] bytes, boolean cut) {
    if (bytes.length > LONGEST_SPELLED) {
      return null;
    }
    List<Part> fields = new ArrayList<>(bytes.length);
    for (int i = 0; i < bytes.length; i++) {
      fields.add(
          Part.leaf(Part.BYTE, Integer.toString(i), "0x" + HexFormat.of().toHexDigits(bytes[i])));
    }
    return Part.ofFields(Part.OCTETS, "", fields)
        .spelledBy(offset -> "[" + offset + "]")
        .leftOpen(cut);
  }
}
