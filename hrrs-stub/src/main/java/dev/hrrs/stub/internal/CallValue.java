package dev.hrrs.stub.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.ValueShapes;

/**
 * One value of a request or a response.
 *
 * @param path where it stands
 * @param name that of its field, or the word before it in a path
 * @param text a number or a literal of JSON has a mark before it, so that it equals no string
 */
public record CallValue(String path, String name, String text) {
  static final String LITERAL = "\0";

  /** Anything shorter may be a code that people made. */
  private static final int SHORTEST_RANDOM = 16;

  String plain() {
    return text.startsWith(LITERAL) ? text.substring(1) : text;
  }

  boolean isInPath() {
    return path.startsWith("path[");
  }

  boolean isRandom() {
    return text.length() >= SHORTEST_RANDOM
        && !ValueShapes.isTime(text)
        && text.indexOf('/') != 0
        && (isUuid(text) || ValueShapes.isRandom(text));
  }

  private static boolean isUuid(String text) {
    return text.length() == 36
        && text.charAt(8) == '-'
        && text.charAt(13) == '-'
        && text.charAt(23) == '-';
  }

  boolean isSecret() {
    return !isInPath() && !path.equals("host") && FieldName.of(name).secret();
  }

  /** Whether it names a row, as {@code orderId} and {@code /orders/107} do. */
  boolean isId() {
    return ValueShapes.hasDigit(text) && (isInPath() || FieldName.of(name).id());
  }

  /** What it is the id of; empty if its name doesn't say. */
  String noun() {
    return FieldName.of(name).noun();
  }

  /** For a report. */
  String shown() {
    return isSecret() && !isRandom()
        ? "(a secret)"
        : isSecret() ? "(a key)" : text.startsWith(LITERAL) ? plain() : Text.quote(text);
  }
}
