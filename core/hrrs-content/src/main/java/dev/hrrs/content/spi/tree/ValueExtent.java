package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.Spelling;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a value lies in free text, and how it is written there. */
record ValueExtent(int from, int to, Spelling spelling) {
  private static final Pattern LABEL = Pattern.compile(">?[ \t]*+[\"']?([\\w.-]{1,100}+)");

  /** The name that is assigned from here on; empty if there is none. */
  static String ofLabel(String text, int from) {
    Matcher label = LABEL.matcher(text).region(from, text.length());
    return label.lookingAt() ? label.group(1) : "";
  }

  /** A string in quotes, or else all up to the next space. */
  static ValueExtent ofWord(String text, int start) {
    if (isQuote(text, start)) {
      return ofQuoted(text, start);
    }
    int end = start;
    while (end < text.length() && text.charAt(end) > ' ') {
      end++;
    }
    return new ValueExtent(start, end, Escaping.NONE);
  }

  static boolean isQuote(String text, int at) {
    return at < text.length() && "\"'`".indexOf(text.charAt(at)) >= 0;
  }

  /** A string that is never closed was cut, and ends with the text. */
  static ValueExtent ofQuoted(String text, int start) {
    char quote = text.charAt(start);
    String triple = String.valueOf(quote).repeat(3);
    if (text.startsWith(triple, start) && text.indexOf(triple, start + 3) > 0) {
      return new ValueExtent(start + 3, text.indexOf(triple, start + 3), Escaping.NONE);
    }
    boolean doubled = false;
    int end = start + 1;
    for (; end < text.length(); end++) {
      char c = text.charAt(end);
      boolean twice = c == quote && end + 1 < text.length() && text.charAt(end + 1) == quote;
      if (twice || (c == '\\' && !endsLineAt(text, end + 2, quote))) {
        doubled |= twice;
        end++;
      } else if (c == quote) {
        break;
      }
    }
    return new ValueExtent(
        start + 1,
        Math.min(end, text.length()),
        doubled ? TokenEscape.doubled(quote) : Escaping.BACKSLASH);
  }

  /** In YAML's single quotes a backslash is itself, and may be the last character. */
  private static boolean endsLineAt(String text, int at, char quote) {
    return quote == '\''
        && at <= text.length()
        && text.charAt(at - 1) == quote
        && (at == text.length() || text.charAt(at) == '\n' || text.charAt(at) == '\r');
  }
}
