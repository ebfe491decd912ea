package dev.hrrs.content.spi.alignment;

import org.jspecify.annotations.Nullable;

/** What a caller knows about the texts that the first tree's rows show. */
public interface RowHints {
  RowHints NONE = new RowHints() {};

  /** Whether the text is known to name a row, for example because a client typed it. */
  default boolean isName(String text) {
    return false;
  }

  /** What the other tree shows in the place of this text, or null if that can't be known. */
  default @Nullable String expected(String text) {
    return text;
  }
}
