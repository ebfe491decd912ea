package dev.hrrs.content.spi.coding;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.commons.codec.DecoderException;
import org.apache.commons.codec.net.URLCodec;
import org.jspecify.annotations.Nullable;

/** The ways in which a place spells the characters that it cannot hold. */
public enum Escaping implements Spelling {
  NONE,
  PERCENT,
  /** Percent signs, and a plus for a space. */
  FORM,
  JSON,
  /**
   * As in properties and YAML, where a backslash may also stand before any sign or a line break.
   */
  BACKSLASH,
  MARKUP;

  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  @Override
  public String decode(String raw) {
    if (isPlain(raw)) {
      return raw;
    }
    StringBuilder out = new StringBuilder(raw.length());
    for (int i = 0; i < raw.length(); ) {
      i = decodeUnit(raw, i, out);
    }
    return out.toString();
  }

  public String encode(String text) {
    StringBuilder out = new StringBuilder(text.length());
    text.codePoints().forEach(c -> encode(c, out));
    return out.toString();
  }

  /** Changes the decoded text, and keeps the spelling of whatever stays. */
  public String edit(String raw, UnaryOperator<String> change) {
    String decoded = decode(raw);
    String edited = change.apply(decoded);
    return edited.equals(decoded) ? raw : respell(raw, decoded, edited);
  }

  @Override
  public String respell(String raw, String decoded, String edited) {
    if (this == NONE || (raw.length() == decoded.length() && isSpeltAsItself(edited))) {
      return edited;
    }
    int prefix = 0;
    int shorter = Math.min(decoded.length(), edited.length());
    while (prefix < shorter && decoded.charAt(prefix) == edited.charAt(prefix)) {
      prefix++;
    }
    int suffix = 0;
    while (suffix < shorter - prefix
        && decoded.charAt(decoded.length() - 1 - suffix)
            == edited.charAt(edited.length() - 1 - suffix)) {
      suffix++;
    }
    // Between the common start and end, a character is spelt as the text spelt it first.
    Map<Integer, String> spellings = new HashMap<>();
    StringBuilder seen = new StringBuilder(decoded.length());
    int keptStart = 0;
    int rawStart = 0;
    int keptEnd = decoded.length();
    int rawEnd = raw.length();
    for (int i = 0; i < raw.length(); ) {
      int at = seen.length();
      if (at >= decoded.length() - suffix && at >= prefix) {
        keptEnd = at;
        rawEnd = i;
        break;
      }
      int next = decodeUnit(raw, i, seen);
      if (seen.length() <= prefix) {
        keptStart = seen.length();
        rawStart = next;
      } else if (!isAlphanumeric(seen.charAt(at))
          && (next > i + 1 || !startsEscape(raw.charAt(i)) || raw.charAt(i) == '+')) {
        spellings.putIfAbsent(seen.codePointAt(at), raw.substring(i, next));
      }
      i = next;
    }
    StringBuilder out = new StringBuilder(raw.length() + 32).append(raw, 0, rawStart);
    edited
        .substring(keptStart, edited.length() - (decoded.length() - keptEnd))
        .codePoints()
        .forEach(
            c -> {
              String spelling = spellings.get(c);
              if (spelling == null) {
                encode(c, out);
              } else {
                out.append(spelling);
              }
            });
    return out.append(raw, rawEnd, raw.length()).toString();
  }

  @Override
  public List<Edit> respell(String raw, String decoded, List<Edit> edits) {
    if (this == NONE) {
      return edits;
    }
    List<Edit> respelled = new ArrayList<>(edits.size());
    StringBuilder seen = new StringBuilder();
    int at = 0;
    for (Edit edit : edits) {
      while (seen.length() < edit.from()) {
        at = decodeUnit(raw, at, seen);
      }
      int from = at;
      int start = seen.length();
      while (seen.length() < edit.to()) {
        at = decodeUnit(raw, at, seen);
      }
      respelled.add(
          new Edit(from, at, respell(raw.substring(from, at), seen.substring(start), edit.text())));
    }
    return respelled;
  }

  private boolean isSpeltAsItself(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (!isAlphanumeric(c)
          && c != '-'
          && c != '.'
          && (c != '@' || this == PERCENT || this == FORM)) {
        return false;
      }
    }
    return true;
  }

  private boolean isPlain(String raw) {
    return switch (this) {
      case NONE -> true;
      case PERCENT -> raw.indexOf('%') < 0;
      case FORM -> raw.indexOf('%') < 0 && raw.indexOf('+') < 0;
      case JSON, BACKSLASH -> raw.indexOf('\\') < 0;
      case MARKUP -> raw.indexOf('&') < 0;
    };
  }

  private boolean startsEscape(char c) {
    return switch (this) {
      case NONE -> false;
      case PERCENT -> c == '%';
      case FORM -> c == '%' || c == '+';
      case JSON, BACKSLASH -> c == '\\';
      case MARKUP -> c == '&';
    };
  }

  /**
   * Appends one character, and returns where the next one starts. A broken escape stands for
   * itself.
   */
  private int decodeUnit(String raw, int at, StringBuilder out) {
    int c = raw.codePointAt(at);
    int end =
        !startsEscape(raw.charAt(at))
            ? at
            : this == BACKSLASH
                ? decodeAnyBackslash(raw, at, out)
                : this == JSON
                    ? decodeBackslash(raw, at, out)
                    : this == MARKUP
                        ? Entities.decode(raw, at, out)
                        : c == '%' ? decodePercent(raw, at, out) : at;
    if (end > at) {
      return end;
    }
    out.appendCodePoint(c == '+' && this == FORM ? ' ' : c);
    return at + Character.charCount(c);
  }

  private static int decodePercent(String raw, int at, StringBuilder out) {
    int first = octet(raw, at);
    if (first < 0) {
      return at;
    }
    int end = at + 3 * (first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : first >= 0xc0 ? 2 : 1);
    String character =
        end == at + 3 || end > raw.length() ? null : decodeUtf8(raw.substring(at, end));
    if (character == null) {
      out.append((char) first);
      return at + 3;
    }
    out.append(character);
    return end;
  }

  /** Null unless these escapes are one character. */
  private static @Nullable String decodeUtf8(String escapes) {
    try {
      String character = new String(URLCodec.decodeUrl(escapes.getBytes(US_ASCII)), UTF_8);
      return character.indexOf('\uFFFD') < 0 ? character : null;
    } catch (DecoderException broken) {
      return null;
    }
  }

  private static int octet(String raw, int at) {
    return at < raw.length() && raw.charAt(at) == '%' ? hex(raw, at + 1, 2) : -1;
  }

  /** The number in these hex digits, or -1 if they are not all there. */
  public static int hex(String raw, int at, int digits) {
    for (int i = at; i < at + digits; i++) {
      if (i >= raw.length() || !HexFormat.isHexDigit(raw.charAt(i))) {
        return -1;
      }
    }
    return HexFormat.fromHexDigits(raw, at, at + digits);
  }

  private int decodeAnyBackslash(String raw, int at, StringBuilder out) {
    int end = decodeBackslash(raw, at, out);
    if (end > at || at + 1 == raw.length() || isAlphanumeric(raw.charAt(at + 1))) {
      return end;
    }
    int next = at + 1;
    if (raw.charAt(next) != '\n' && raw.charAt(next) != '\r') {
      out.append(raw.charAt(next));
      return next + 1;
    }
    while (next < raw.length() && raw.charAt(next) <= ' ') {
      next++;
    }
    boolean again = raw.startsWith("\\\n", next) || raw.startsWith("\\\r", next);
    return next == raw.length() || again ? at : decodeUnit(raw, next, out);
  }

  private static int decodeBackslash(String raw, int at, StringBuilder out) {
    int simple = at + 1 < raw.length() ? "\"\\/bfnrt'".indexOf(raw.charAt(at + 1)) : -1;
    if (simple >= 0) {
      out.append("\"\\/\b\f\n\r\t'".charAt(simple));
      return at + 2;
    }
    // Scripts have this form too.
    if (raw.startsWith("\\x", at) && hex(raw, at + 2, 2) >= 0) {
      out.append((char) hex(raw, at + 2, 2));
      return at + 4;
    }
    int end = at;
    do {
      int unit = raw.startsWith("\\u", end) ? hex(raw, end + 2, 4) : -1;
      if (unit < 0 || (end > at && !Character.isLowSurrogate((char) unit))) {
        break;
      }
      out.append((char) unit);
      end += 6;
    } while (Character.isHighSurrogate(out.charAt(out.length() - 1)));
    return end;
  }

  private void encode(int c, StringBuilder out) {
    if ((this == JSON || this == BACKSLASH) && (c < ' ' || c == '"' || c == '\\')) {
      out.append(c < ' ' ? "\\u00" + HEX.toHexDigits((byte) c) : "\\" + (char) c);
    } else if (this == MARKUP && "&<>\"'".indexOf(c) >= 0) {
      out.append("&#").append(c).append(';');
    } else if ((this == PERCENT || this == FORM) && !isAlphanumeric(c) && "-._~".indexOf(c) < 0) {
      for (byte octet : Character.toString(c).getBytes(UTF_8)) {
        out.append('%').append(HEX.toHexDigits(octet));
      }
    } else {
      out.appendCodePoint(c);
    }
  }

  private static boolean isAlphanumeric(int c) {
    return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
  }
}
