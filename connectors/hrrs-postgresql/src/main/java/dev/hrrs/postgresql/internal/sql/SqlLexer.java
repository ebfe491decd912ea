package dev.hrrs.postgresql.internal.sql;

import java.util.ArrayList;
import java.util.List;

/**
 * Cuts SQL into tokens, as section 4.1 of PostgreSQL's manual says. It never fails: what is not
 * closed runs to the end.
 */
public final class SqlLexer {
  private final String sql;
  private int at;

  private SqlLexer(String sql) {
    this.sql = sql;
  }

  /** {@code sql} has one char to a byte. */
  public static List<SqlToken> tokens(String sql) {
    SqlLexer lexer = new SqlLexer(sql);
    List<SqlToken> tokens = new ArrayList<>();
    while (lexer.at < sql.length()) {
      int from = lexer.at;
      if (sql.charAt(from) <= ' ') {
        lexer.at++;
      } else {
        SqlToken.Kind kind = lexer.next();
        lexer.at = Math.min(lexer.at, sql.length());
        tokens.add(new SqlToken(kind, from, lexer.at, sql.substring(from, lexer.at)));
      }
    }
    return tokens;
  }

  private char peek(int ahead) {
    return at + ahead < sql.length() ? sql.charAt(at + ahead) : 0;
  }

  private SqlToken.Kind next() {
    char c = peek(0);
    char after = peek(1);
    if ((c == '-' && after == '-') || (c == '/' && after == '*')) {
      comment();
      return SqlToken.Kind.COMMENT;
    }
    if (c == '"') {
      quoted('"', false);
      return SqlToken.Kind.QUOTED_NAME;
    }
    int prefix =
        after == '\'' && "eEbBxXnN".indexOf(c) >= 0
            ? 1
            : (c == 'u' || c == 'U') && after == '&' && peek(2) == '\'' ? 2 : 0;
    if (c == '\'' || prefix > 0) {
      at += prefix;
      quoted('\'', c == 'e' || c == 'E');
      return SqlToken.Kind.STRING;
    }
    if (isDigit(c) || (c == '.' && isDigit(after))) {
      number();
      return SqlToken.Kind.NUMBER;
    }
    if (c == '$') {
      return dollar();
    }
    if (isLetter(c)) {
      while (isLetter(peek(0)) || isDigit(peek(0)) || peek(0) == '$') {
        at++;
      }
      return SqlToken.Kind.WORD;
    }
    at += c == ':' && after == ':' ? 2 : 1;
    return SqlToken.Kind.SYMBOL;
  }

  private void comment() {
    if (peek(0) == '-') {
      while (at < sql.length() && peek(0) != '\n' && peek(0) != '\r') {
        at++;
      }
      return;
    }
    int depth = 0;
    do {
      int change = sql.startsWith("/*", at) ? 1 : sql.startsWith("*/", at) ? -1 : 0;
      depth += change;
      at += change == 0 ? 1 : 2;
    } while (depth > 0 && at < sql.length());
  }

  private void quoted(char quote, boolean escapes) {
    for (at++; at < sql.length() && (peek(0) != quote || peek(1) == quote); ) {
      at += peek(0) == quote || (escapes && peek(0) == '\\') ? 2 : 1;
    }
    at++;
  }

  private void number() {
    boolean based = peek(0) == '0' && "xXoObB".indexOf(peek(1)) >= 0;
    at += based ? 2 : 0;
    while (isDigit(peek(0))
        || peek(0) == '_'
        || (based ? Character.digit(peek(0), 16) >= 0 : peek(0) == '.')) {
      at++;
    }
    int sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
    if ((peek(0) == 'e' || peek(0) == 'E') && isDigit(peek(1 + sign))) {
      at += 1 + sign;
      while (isDigit(peek(0))) {
        at++;
      }
    }
  }

  private SqlToken.Kind dollar() {
    int length = 1;
    boolean parameter = isDigit(peek(1));
    while (isDigit(peek(length)) || (!parameter && isLetter(peek(length)))) {
      length++;
    }
    if (parameter || peek(length) != '$') {
      at += parameter ? length : 1;
      return parameter ? SqlToken.Kind.PARAMETER : SqlToken.Kind.SYMBOL;
    }
    int end = sql.indexOf(sql.substring(at, at + length + 1), at + length + 1);
    at = end < 0 ? sql.length() : end + length + 1;
    return SqlToken.Kind.STRING;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static boolean isLetter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c >= 0x80;
  }
}
