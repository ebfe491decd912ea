package dev.hrrs.content.spi.tree;

import java.util.BitSet;
import java.util.Set;

/** Splits JSON, JavaScript or GraphQL into tokens, telling literals from the code around them. */
final class ScriptLexer {

  /**
   * Of a string or a comment, the range is the content. A template gives a string for each piece.
   */
  enum Token {
    STRING,
    NUMBER,
    WORD,
    COMMENT,
    REGEX,
    SIGN,
    END
  }

  /** After these a slash starts a regex, and after any other word it divides. */
  private static final Set<String> OPERATORS =
      Set.of(
          "return typeof case in of void delete do else instanceof new throw yield await"
              .split(" ", -1));

  private static final Set<String> CONDITIONS = Set.of("if", "while", "for", "with");

  private final String text;
  private final boolean graphql;

  /** For each open bracket, whether it is a template's placeholder or holds a condition. */
  private final BitSet special = new BitSet();

  private int depth;
  private int at;
  private int start;
  private int end;
  private int wordStart;
  private int wordEnd;
  private boolean afterWord;
  private boolean afterOperand;
  private boolean blockString;

  /** No regex ends on the line before this position. */
  private int noRegexBefore;

  ScriptLexer(String text, boolean graphql) {
    this.text = text;
    this.graphql = graphql;
  }

  int start() {
    return start;
  }

  int end() {
    return end;
  }

  /** Where the token ends with its closing quote. */
  int position() {
    return at;
  }

  /** A block string of GraphQL has no escapes. */
  boolean isBlockString() {
    return blockString;
  }

  /** The next character that is no space, or 0. */
  char peek() {
    skipSpace();
    return at < text.length() ? text.charAt(at) : 0;
  }

  private void skipSpace() {
    while (at < text.length() && text.charAt(at) <= ' ') {
      at++;
    }
  }

  Token next() {
    skipSpace();
    start = at;
    blockString = false;
    Token token = at >= text.length() ? Token.END : read(text.charAt(at));
    if (token != Token.COMMENT) {
      afterWord = token == Token.WORD && (start == 0 || text.charAt(start - 1) != '.');
    }
    return token;
  }

  private Token read(char c) {
    if (c == '"' || (c == '\'' && !graphql)) {
      return readString(c);
    }
    if (isWordPart(c) || (c == '-' && !afterOperand && isDigitAt(at + 1))) {
      return readWord();
    }
    if (graphql ? c == '#' : text.startsWith("//", at)) {
      return readUpTo(graphql ? 1 : 2, "\n", Token.COMMENT);
    }
    if (!graphql) {
      if (text.startsWith("/*", at)) {
        return readUpTo(2, "*/", Token.COMMENT);
      }
      if (c == '`' || (c == '}' && depth > 0 && special.get(depth - 1))) {
        depth -= c == '}' ? 1 : 0;
        return readTemplate();
      }
      if (c == '/' && (!afterOperand || (afterWord && OPERATORS.contains(word()))) && skipRegex()) {
        afterOperand = true;
        return Token.REGEX;
      }
    }
    return readSign(c);
  }

  private Token readSign(char c) {
    if (c == '(' || c == '{' || c == '[') {
      special.set(depth++, c == '(' && afterWord && CONDITIONS.contains(word()));
      afterOperand = false;
    } else if (c == ')' || c == '}' || c == ']') {
      depth = Math.max(0, depth - 1);
      // After a block a regex may start, but hardly with a digit or a space.
      boolean divides =
          text.startsWith("/ ", at + 1) || (text.startsWith("/", at + 1) && isDigitAt(at + 2));
      afterOperand = c == ']' || divides || (c == ')' && !special.get(depth));
    } else {
      boolean counts = (c == '+' || c == '-') && at + 1 < text.length() && text.charAt(at + 1) == c;
      at += counts ? 1 : 0;
      afterOperand &= counts;
    }
    end = ++at;
    return Token.SIGN;
  }

  private String word() {
    return text.substring(wordStart, wordEnd);
  }

  private Token readUpTo(int opening, String closing, Token token) {
    start = at + opening;
    int found = text.indexOf(closing, start);
    while (token == Token.STRING && found > 0 && text.charAt(found - 1) == '\\') {
      found = text.indexOf(closing, found + closing.length());
    }
    end = found < 0 ? text.length() : found;
    at = Math.min(text.length(), end + closing.length());
    return token;
  }

  private Token readString(char quote) {
    afterOperand = true;
    if (graphql && text.startsWith("\"\"\"", at)) {
      blockString = true;
      return readUpTo(3, "\"\"\"", Token.STRING);
    }
    start = ++at;
    while (at < text.length() && text.charAt(at) != quote) {
      // Only JSON that is not quite valid has a line break in a string, and only in double quotes.
      if (text.charAt(at) == '\n' && quote != '"') {
        break;
      }
      at += text.charAt(at) != '\\' ? 1 : text.startsWith("\r\n", at + 1) ? 3 : 2;
    }
    end = Math.min(at, text.length());
    at = Math.min(at + 1, text.length());
    return Token.STRING;
  }

  private Token readTemplate() {
    start = ++at;
    while (at < text.length() && text.charAt(at) != '`' && !text.startsWith("${", at)) {
      at += text.charAt(at) == '\\' ? 2 : 1;
    }
    end = Math.min(at, text.length());
    afterOperand = !text.startsWith("${", end);
    if (!afterOperand) {
      special.set(depth++);
    }
    at = Math.min(end + (afterOperand ? 1 : 2), text.length());
    return Token.STRING;
  }

  private boolean skipRegex() {
    boolean inClass = false;
    int i = at + 1;
    for (; at >= noRegexBefore && i < text.length() && text.charAt(i) != '\n'; i++) {
      char c = text.charAt(i);
      if (c == '/' && !inClass) {
        at = i + 1;
        end = at;
        return true;
      }
      inClass = c == '[' || (inClass && c != ']');
      i += c == '\\' ? 1 : 0;
    }
    noRegexBefore = Math.max(noRegexBefore, i);
    return false;
  }

  private Token readWord() {
    boolean number = text.charAt(at) == '-' || isDigitAt(at);
    do {
      at++;
    } while (at < text.length()
        && (isWordPart(text.charAt(at)) || (number && continuesNumber(text.charAt(at)))));
    end = at;
    wordStart = start;
    wordEnd = end;
    afterOperand = true;
    return number ? Token.NUMBER : Token.WORD;
  }

  private boolean continuesNumber(char c) {
    return isDigitAt(at + 1)
        && (c == '.' || ((c == '+' || c == '-') && (text.charAt(at - 1) | 0x20) == 'e'));
  }

  private boolean isDigitAt(int position) {
    return position < text.length() && ValueShapes.isDigit(text.charAt(position));
  }

  private static boolean isWordPart(char c) {
    return c == '_' || c == '$' || Character.isLetterOrDigit(c);
  }
}
