package dev.hrrs.content.spi.coding;

import java.util.List;

/** New text for a range of another text. */
public record Edit(int from, int to, String text) {

  /** The edits are in order, and do not overlap. */
  public static String apply(String text, List<Edit> edits) {
    if (edits.isEmpty()) {
      return text;
    }
    StringBuilder out = new StringBuilder(text.length() + 32);
    int copied = 0;
    for (Edit edit : edits) {
      out.append(text, copied, edit.from).append(edit.text);
      copied = edit.to;
    }
    return out.append(text, copied, text.length()).toString();
  }
}
