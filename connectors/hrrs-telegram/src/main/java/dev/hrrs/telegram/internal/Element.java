package dev.hrrs.telegram.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One part of a layout. */
sealed interface Element {
  /**
   * {@code TYPE[LENGTH][s|u][@COUNT][#TAG]}.
   *
   * @param position where it stands in the layout's text
   */
  record Value(
      ValueType type,
      @Nullable Expression length,
      boolean signed,
      @Nullable Expression count,
      @Nullable String tag,
      int position)
      implements Element {
    String describe() {
      return type.label() + (tag == null ? "" : "#" + tag);
    }
  }

  /** {@code IF}, whose {@code otherwise} holds any {@code ELSIF} as a further branch. */
  record Branch(Expression condition, List<Element> then, List<Element> otherwise)
      implements Element {}
}
