package dev.hrrs.rules.internal.redact;

import java.util.regex.Pattern;

/**
 * Finds credentials in text that has no structure of ours, such as a script, a query language or a
 * log line.
 */
final class TextSecrets {
  private static final int LONGEST_NAME = 64;
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?<![\\w-])eyJ[\\w-]{6,}+\\.[\\w-]{2,}+\\.[\\w-]*+|(?<=\\bBearer )[\\w.~+/-]{8,}+=*");

  private TextSecrets() {}

  /**
   * Reports the value of each {@code name=value} and {@code "name": "value"}, with its name as the
   * kind.
   */
  static void findAssignments(String text, Finds.Listener listener) {
    for (int at = 1; at < text.length() - 1; at++) {
      char sign = text.charAt(at);
      if (sign != '=' && sign != ':') {
        continue;
      }
      int nameEnd = at;
      while (nameEnd > 0 && at - nameEnd < 4 && " \"'\\]".indexOf(text.charAt(nameEnd - 1)) >= 0) {
        nameEnd--;
      }
      int nameStart = nameEnd;
      while (nameStart > 0
          && nameEnd - nameStart < LONGEST_NAME
          && (Character.isLetterOrDigit(text.charAt(nameStart - 1))
              || "_-".indexOf(text.charAt(nameStart - 1)) >= 0)) {
        nameStart--;
      }
      if (nameStart == nameEnd || Character.isDigit(text.charAt(nameStart))) {
        continue;
      }
      int start = at + 1;
      while (start < text.length() - 1
          && start - at < 8
          && " \t\\".indexOf(text.charAt(start)) >= 0) {
        start++;
      }
      char quote = text.charAt(start);
      boolean quoted = quote == '"' || quote == '\'' || quote == '`';
      start += quoted ? 1 : 0;
      start += text.startsWith("Bearer ", start) ? 7 : text.startsWith("Basic ", start) ? 6 : 0;
      int end = quoted ? quotedEnd(text, start, quote) : bareEnd(text, start);
      // Such as a call in a script, or a selector in a style sheet.
      boolean code = !quoted && (text.startsWith("(", end) || text.startsWith("{", end));
      if (end > start && text.charAt(start) != '=' && !code) {
        listener.found(text.substring(nameStart, nameEnd), start, end);
      }
    }
  }

  /**
   * Each search is bounded, so that a text full of signs costs no more than its length times this.
   */
  private static int bound(String text, int start) {
    return Math.min(text.length(), start + 4096);
  }

  private static int quotedEnd(String text, int start, char quote) {
    int end = start;
    while (end < bound(text, start) && text.charAt(end) != quote) {
      end += text.charAt(end) == '\\' && text.charAt(start - 2) != '\\' ? 2 : 1;
    }
    // A quote that was opened with an escape is closed with one.
    return Math.min(end, text.length())
        - (end > start
                && end < text.length()
                && text.charAt(start - 2) == '\\'
                && text.charAt(end - 1) == '\\'
            ? 1
            : 0);
  }

  private static int bareEnd(String text, int start) {
    int end = start;
    while (end < bound(text, start)
        && text.charAt(end) > ' '
        && "&;,\"'<>(){}[]".indexOf(text.charAt(end)) < 0) {
      end++;
    }
    return end;
  }

  static void findTokens(String text, Finds.Listener listener) {
    if (text.length() >= 15 && (text.contains("eyJ") || text.contains("Bearer "))) {
      TOKEN
          .matcher(text)
          .results()
          .forEach(token -> listener.found("tokens in text", token.start(), token.end()));
    }
  }
}
