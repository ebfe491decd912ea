package dev.hrrs.api.spi;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Locale;
import java.util.function.Function;

/** Makes recorded text, and failures, fit for a one-line message. */
public final class Text {
  private static final int QUOTED_LENGTH = 60;

  private Text() {}

  /** The start of a value, in quotes and safe for a terminal. */
  public static String quote(String value) {
    return "'"
        + printable(
            value.length() > QUOTED_LENGTH ? value.substring(0, QUOTED_LENGTH) + "..." : value)
        + "'";
  }

  /** Spells out the characters that would move the cursor, start an escape or reorder a line. */
  public static String printable(String value) {
    int plain = 0;
    while (plain < value.length() && value.charAt(plain) >= ' ' && value.charAt(plain) <= '~') {
      plain++;
    }
    if (plain == value.length()) {
      return value;
    }
    StringBuilder out = new StringBuilder(value.length());
    value
        .codePoints()
        .forEach(
            c -> {
              switch (Character.getType(c)) {
                case Character.CONTROL,
                    Character.FORMAT,
                    Character.SURROGATE,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR ->
                    out.append(String.format(Locale.ROOT, "\\u%04x", c));
                default -> out.appendCodePoint(c);
              }
            });
    return out.toString();
  }

  /** Why an operation failed, in words. The file system's exceptions often hold only a path. */
  public static String cause(Throwable failure) {
    if (failure instanceof OutOfMemoryError) {
      return "out of memory; give Java more, such as with -Xmx1g";
    }
    if (failure instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (failure instanceof FileSystemException onFile && onFile.getReason() != null) {
      return onFile.getReason();
    }
    String message = failure.getMessage();
    return message == null || message.isBlank() ? failure.getClass().getSimpleName() : message;
  }

  /** 3 if a UTF-8 byte-order mark is at {@code from}, else 0. */
  public static int byteOrderMarkLength(byte[] bytes, int from, int to) {
    return to - from >= 3
            && bytes[from] == (byte) 0xef
            && bytes[from + 1] == (byte) 0xbb
            && bytes[from + 2] == (byte) 0xbf
        ? 3
        : 0;
  }

  /** Parses a flag's text, and names the flag in a refusal. */
  public static <T> T parseFlag(String flag, String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException invalid) {
      throw new IllegalArgumentException("--" + flag + ": " + cause(invalid), invalid);
    }
  }
}
