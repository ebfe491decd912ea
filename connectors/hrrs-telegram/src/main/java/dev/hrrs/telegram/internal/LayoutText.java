package dev.hrrs.telegram.internal;

import dev.hrrs.api.spi.Text;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The text of a layout, read a token at a time. White space between tokens is passed over. */
final class LayoutText {
  private static final int MAX_LENGTH = 64 << 10;
  private static final int MAX_DEPTH = 200;

  private final String text;
  private int at;
  private int depth;

  LayoutText(String text) {
    this.text = text;
    if (text.length() > MAX_LENGTH) {
      throw invalid("the layout is longer than 64k", MAX_LENGTH);
    }
  }

  /** Of the next token. */
  int position() {
    while (at < text.length()
        && (Character.isWhitespace(text.charAt(at)) || Character.isSpaceChar(text.charAt(at)))) {
      at++;
    }
    return at;
  }

  boolean isAtEnd() {
    return position() == text.length();
  }

  boolean sees(String token) {
    return text.startsWith(token, position());
  }

  boolean takes(String token) {
    boolean seen = sees(token);
    at += seen ? token.length() : 0;
    return seen;
  }

  @Nullable String peek(Pattern token) {
    Matcher match = token.matcher(text).region(position(), text.length());
    return match.lookingAt() ? match.group() : null;
  }

  @Nullable String take(Pattern token) {
    String found = peek(token);
    at += found == null ? 0 : found.length();
    return found;
  }

  void expect(String token) {
    if (!takes(token)) {
      throw invalid("'" + token + "' is missing");
    }
  }

  /** Bounds the nesting, which reading and matching follow on the stack. */
  <T> T nested(Supplier<T> part) {
    if (++depth > MAX_DEPTH) {
      throw invalid("it is nested deeper than " + MAX_DEPTH);
    }
    T result = part.get();
    depth--;
    return result;
  }

  IllegalArgumentException invalid(String why) {
    return invalid(why, position());
  }

  IllegalArgumentException invalid(String why, int position) {
    return new IllegalArgumentException(
        "--telegram: "
            + why
            + (position >= text.length()
                ? ", at the end"
                : ", at character "
                    + (position + 1)
                    + ": "
                    + Text.quote(
                        text.substring(position, Math.min(text.length(), position + 24))
                            .replaceAll("\\s+", " "))));
  }
}
