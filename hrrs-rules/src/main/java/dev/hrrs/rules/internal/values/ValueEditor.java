package dev.hrrs.rules.internal.values;

/** Sees the decoded values of a message, and may change them. */
@FunctionalInterface
public interface ValueEditor {
  /** Returns the value itself to leave it alone. */
  String edit(Spot spot, String value);

  /**
   * Whether a value that holds a URL, JSON or markup is wanted in one piece, and not by its parts.
   */
  default boolean takesWhole(Spot spot, String value) {
    return false;
  }

  /**
   * Whether a {@link PlainText plain} value in this spot would be left alone, and so need not be
   * shown.
   */
  default boolean leavesPlain(Spot spot) {
    return false;
  }

  /** Sees what follows {@code Bearer} and a space. */
  default String editBearer(Spot spot, String token) {
    return edit(spot, token);
  }

  /** Whether a part of a multipart body that cannot be looked into keeps its content. */
  default boolean keepsOpaquePart(String mediaType, String reason) {
    return true;
  }

  /** The last word on a whole body's text, after its values. */
  default String editText(String original, String edited) {
    return edited;
  }
}
