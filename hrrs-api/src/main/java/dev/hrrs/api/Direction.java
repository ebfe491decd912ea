package dev.hrrs.api;

import dev.hrrs.api.spi.Text;
import java.util.Locale;

/** Who sent a record's message, where that was not a client of the application. */
public enum Direction {
  /** The server sent it unasked. */
  PUSH,
  /** It is a call that the application made. */
  OUTGOING;

  /** As JSON Lines and scripts spell it. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Direction parse(String label) {
    return switch (label) {
      case "push" -> PUSH;
      case "outgoing" -> OUTGOING;
      default ->
          throw new IllegalArgumentException(
              "the direction " + Text.quote(label) + " is not push or outgoing");
    };
  }
}
