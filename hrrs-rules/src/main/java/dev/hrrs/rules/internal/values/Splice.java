package dev.hrrs.rules.internal.values;

import dev.hrrs.content.spi.coding.Escaping;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A text in which ranges are replaced from left to right. Nothing is copied unless one changes. */
final class Splice {
  private final String text;
  private @Nullable StringBuilder out;
  private int copied;

  Splice(String text) {
    this.text = text;
  }

  void replace(int start, int end, String replacement) {
    if (out == null) {
      out = new StringBuilder(text.length() + 64);
    }
    out.append(text, copied, start).append(replacement);
    copied = end;
  }

  /** Passes a range through a function, in its decoded form. */
  void edit(int start, int end, Escaping escaping, UnaryOperator<String> change) {
    if (start < end) {
      String raw = text.substring(start, end);
      String edited = escaping.edit(raw, change);
      if (!edited.equals(raw)) {
        replace(start, end, edited);
      }
    }
  }

  String result() {
    return out == null ? text : out.append(text, copied, text.length()).toString();
  }
}
