package dev.hrrs.postgresql.internal.sql;

import java.util.Locale;
import java.util.Set;

/** A piece of SQL, with its place. {@code text} is as written. */
public record SqlToken(Kind kind, int from, int to, String text) {

  /** A symbol is one character, or a cast's two colons. */
  public enum Kind {
    WORD,
    QUOTED_NAME,
    STRING,
    NUMBER,
    PARAMETER,
    SYMBOL,
    COMMENT
  }

  /** {@code word} is a keyword in any case, or a symbol. */
  public boolean is(String word) {
    return (kind == Kind.WORD || kind == Kind.SYMBOL) && text.equalsIgnoreCase(word);
  }

  /** {@code words} are in lower case. */
  boolean isIn(Set<String> words) {
    return (kind == Kind.WORD || kind == Kind.SYMBOL) && words.contains(name());
  }

  public static String quote(String value) {
    return "'" + value.replace("'", "''") + "'";
  }

  public boolean isName() {
    return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
  }

  public boolean isValue() {
    return kind == Kind.STRING || kind == Kind.NUMBER || kind == Kind.PARAMETER;
  }

  /** As the server would take it. */
  public String name() {
    return kind == Kind.QUOTED_NAME
        ? text.substring(1, Math.max(1, text.length() - 1)).replace("\"\"", "\"")
        : text.toLowerCase(Locale.ROOT);
  }

  /** A string's content, one char to a byte; or else its text. */
  public String value() {
    if (kind != Kind.STRING) {
      return text;
    }
    int open = text.charAt(0) == '$' ? text.indexOf('$', 1) + 1 : text.indexOf('\'') + 1;
    String close = text.charAt(0) == '$' ? text.substring(0, open) : "'";
    String content =
        text.substring(
            open,
            text.endsWith(close) ? Math.max(open, text.length() - close.length()) : text.length());
    return text.charAt(0) == '$'
        ? content
        : Character.toLowerCase(text.charAt(0)) == 'e'
            ? Backslashes.decode(content, true)
            : content.replace("''", "'");
  }
}
