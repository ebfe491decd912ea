package dev.hrrs.rules.internal.values;

import dev.hrrs.content.spi.coding.Escaping;
import java.util.Arrays;

/**
 * Finds the tokens of JSON documents in place, as strictly as RFC 8259 has them. Unlike Jackson's
 * parser, it need not copy the many keys and values that redaction passes over.
 */
final class JsonScanner {
  enum Token {
    OPEN,
    CLOSE,
    KEY,
    STRING,
    NUMBER,
    LITERAL,
    END,
    INVALID
  }

  private final String text;
  private boolean[] objects = new boolean[8];
  private Token last = Token.END;
  private int depth;
  private int position;
  private int start;
  private int end;
  private boolean escaped;

  JsonScanner(String text, int from) {
    this.text = text;
    this.position = from;
  }

  /** Where the token starts; for a key or a string, after its quote. */
  int start() {
    return start;
  }

  int end() {
    return end;
  }

  int position() {
    return position;
  }

  int depth() {
    return depth;
  }

  /** The token's text, with its escapes resolved. */
  String value() {
    String raw = text.substring(start, end);
    return escaped ? Escaping.JSON.decode(raw) : raw;
  }

  Token next() {
    last = scan();
    return last;
  }

  private Token scan() {
    int c = skipSpace();
    if (depth == 0) {
      return c < 0 ? Token.END : scanValue(c);
    }
    if (last == Token.KEY) {
      return scanValue(c);
    }
    boolean inObject = objects[depth];
    if (c == (inObject ? '}' : ']')) {
      position++;
      depth--;
      return Token.CLOSE;
    }
    if (last != Token.OPEN) {
      if (c != ',') {
        return Token.INVALID;
      }
      position++;
      c = skipSpace();
    }
    if (!inObject) {
      return scanValue(c);
    }
    return c == '"' && scanString() && skipSpace() == ':' && take(':') ? Token.KEY : Token.INVALID;
  }

  private Token scanValue(int c) {
    if (c == '"') {
      return scanString() ? Token.STRING : Token.INVALID;
    }
    if (c == '{' || c == '[') {
      position++;
      objects = ++depth < objects.length ? objects : Arrays.copyOf(objects, 2 * depth);
      objects[depth] = c == '{';
      return Token.OPEN;
    }
    start = position;
    escaped = false;
    boolean literal = c == 't' || c == 'f' || c == 'n';
    boolean whole = literal ? take(c == 't' ? "true" : c == 'f' ? "false" : "null") : scanNumber();
    end = position;
    int after = peek();
    return !whole || (after > ' ' && after != ',' && after != '}' && after != ']')
        ? Token.INVALID
        : literal ? Token.LITERAL : Token.NUMBER;
  }

  private boolean scanNumber() {
    take('-');
    if (!(take('0') || takeDigits()) || (take('.') && !takeDigits())) {
      return false;
    }
    if (take('e') || take('E')) {
      if (!take('+')) {
        take('-');
      }
      return takeDigits();
    }
    return true;
  }

  private boolean scanString() {
    start = position + 1;
    escaped = false;
    for (int i = start; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"') {
        end = i;
        position = i + 1;
        return true;
      }
      if (c < ' ' || (c == '\\' && !isEscape(++i))) {
        position = i;
        return false;
      }
      escaped |= c == '\\';
    }
    position = text.length();
    return false;
  }

  private boolean isEscape(int at) {
    return text.startsWith("u", at)
        ? Escaping.hex(text, at + 1, 4) >= 0
        : at < text.length() && "\"\\/bfnrt".indexOf(text.charAt(at)) >= 0;
  }

  private boolean takeDigits() {
    int from = position;
    while (peek() >= '0' && peek() <= '9') {
      position++;
    }
    return position > from;
  }

  private boolean take(char wanted) {
    boolean found = peek() == wanted;
    position += found ? 1 : 0;
    return found;
  }

  private boolean take(String word) {
    boolean found = text.startsWith(word, position);
    position += found ? word.length() : 0;
    return found;
  }

  private int skipSpace() {
    int c = peek();
    while (c == ' ' || c == '\n' || c == '\r' || c == '\t') {
      position++;
      c = peek();
    }
    return c;
  }

  private int peek() {
    return position < text.length() ? text.charAt(position) : -1;
  }
}
