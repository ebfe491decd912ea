package dev.hrrs.postgresql.internal.sql;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The escapes of {@code E'...'} strings and of COPY's text format. */
public final class Backslashes {
  private static final Pattern ESCAPE =
      Pattern.compile("(?s)''|\\\\(?:([0-7]{1,3})|x(\\p{XDigit}{1,2})|u(\\p{XDigit}{4})|(.))");
  private static final String LETTERS = "bfnrtv";
  private static final String CONTROLS = "\b\f\n\r\t\u000b";

  private Backslashes() {}

  /** Both have one char to a byte. */
  public static String decode(String text, boolean inSql) {
    return text.indexOf('\\') < 0 && !inSql
        ? text
        : ESCAPE
            .matcher(text)
            .replaceAll(escape -> Matcher.quoteReplacement(meaning(escape, inSql)));
  }

  private static String meaning(MatchResult escape, boolean inSql) {
    if (escape.group().equals("''")) {
      return inSql ? "'" : "''";
    }
    if (escape.group(3) != null) {
      return inSql
          ? new String(
              Character.toString(Integer.parseInt(escape.group(3), 16)).getBytes(UTF_8), ISO_8859_1)
          : escape.group().substring(1);
    }
    if (escape.group(4) != null) {
      int letter = LETTERS.indexOf(escape.group(4));
      return letter < 0 ? escape.group(4) : CONTROLS.substring(letter, letter + 1);
    }
    return Character.toString(
        0xff
            & (escape.group(1) != null
                ? Integer.parseInt(escape.group(1), 8)
                : Integer.parseInt(escape.group(2), 16)));
  }

  /** For a cell of COPY's text format. */
  public static String encode(String text, char delimiter) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      int control = CONTROLS.indexOf(c);
      out.append(control >= 0 || c == '\\' || c == delimiter ? "\\" : "")
          .append(control < 0 ? c : LETTERS.charAt(control));
    }
    return out.toString();
  }
}
