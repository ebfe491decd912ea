package dev.hrrs.telegram.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Payload;
import dev.hrrs.streams.spi.FieldValues;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Reads single values from the bytes at hand. Each method gives null where only more bytes can
 * tell.
 */
final class ValueReader {
  private static final int MAX_DIGITS = 100;
  private static final int FLAG = 0x7e;
  private static final int ESCAPE = 0x7d;

  private byte[] bytes = new byte[0];
  private int at;
  private int to;
  private boolean last;

  /** {@code isLast} says that no bytes follow. */
  void reset(byte[] source, int from, int end, boolean isLast) {
    bytes = source;
    at = from;
    to = end;
    last = isLast;
  }

  int position() {
    return at;
  }

  @Nullable Object read(Element.Value value, int length) throws Misfit {
    return switch (value.type()) {
      case BE, LE, H -> integer(length, value.type().isBigEndian(), value.signed());
      case BLOB ->
          to - at < length ? null : Payload.adopt(Arrays.copyOfRange(bytes, at, at += length));
      case SEP -> marks(length, true);
      case STX -> marks(length, false);
      case USTR, ISTR, FIXP -> number(value.type());
      case STR -> quoted();
      case NSEP -> untilSeparator();
      case HDLC -> frame();
      case VAIN -> "";
      case ERR -> throw new Misfit("the layout refuses it");
    };
  }

  private @Nullable Object integer(int length, boolean bigEndian, boolean signed) {
    if (to - at < length) {
      return null;
    }
    long number = 0;
    for (int i = 0; i < length; i++) {
      number = number << 8 | (bytes[at + (bigEndian ? i : length - 1 - i)] & 0xff);
    }
    at += length;
    int unused = Long.SIZE - 8 * length;
    if (signed) {
      return number << unused >> unused;
    }
    return number < 0 ? new BigDecimal(Long.toUnsignedString(number)) : (Object) number;
  }

  private @Nullable Object marks(int length, boolean separators) throws Misfit {
    int start = at;
    for (; at < start + length; at++) {
      if (at == to) {
        return null;
      }
      if (!(separators
          ? endsText(bytes[at]) != isStart(bytes[at]) || isPunctuation(bytes[at])
          : isStart(bytes[at]))) {
        throw unexpected(separators ? "a separator" : "STX or SOH");
      }
    }
    return new String(bytes, start, length, ISO_8859_1);
  }

  private static boolean isStart(byte value) {
    return value == 1 || value == 2;
  }

  private static boolean endsText(byte value) {
    return (value >= 0 && value <= 4) || value == '\t' || value == '\n' || value == '\r';
  }

  private static boolean isPunctuation(byte value) {
    return value > ' ' && value < 0x7f && !Character.isLetterOrDigit(value);
  }

  private @Nullable Object number(ValueType type) throws Misfit {
    while (at < to && bytes[at] == ' ') {
      at++;
    }
    int sign = type == ValueType.USTR ? 0 : sign();
    int radix = 10;
    if (type == ValueType.FIXP
        && to - at >= 3
        && bytes[at] == '1'
        && (bytes[at + 1] == '0' || bytes[at + 1] == '6')
        && bytes[at + 2] == '#') {
      radix = bytes[at + 1] == '6' ? 16 : 10;
      at += 3;
      sign = sign == 0 ? sign() : sign;
    }
    int start = at;
    int point = -1;
    long small = 0;
    for (; at < to; at++) {
      int digit = bytes[at] < 0 ? -1 : Character.digit(bytes[at], radix);
      if (digit >= 0) {
        small = small * radix + digit;
      } else if (bytes[at] == '.' && type == ValueType.FIXP && point < 0) {
        point = at;
      } else {
        break;
      }
      if (at - start >= MAX_DIGITS) {
        throw new Misfit("it has over " + MAX_DIGITS + " digits");
      }
    }
    int digits = at - start - (point < 0 ? 0 : 1);
    if (at == to && (!last || digits == 0)) {
      return null;
    }
    if (digits == 0) {
      throw unexpected("a digit");
    }
    int scale = point < 0 ? 0 : at - point - 1;
    if (radix == 10 && digits <= 18) {
      long signed = sign < 0 ? -small : small;
      return scale == 0 ? (Object) signed : BigDecimal.valueOf(signed, scale);
    }
    BigInteger all =
        new BigInteger(
            (sign < 0 ? "-" : "")
                + new String(bytes, start, at - start, ISO_8859_1).replace(".", ""),
            radix);
    // A fraction of sixteenths always ends in decimal too.
    return FieldValues.number(
        radix == 10
            ? new BigDecimal(all, scale)
            : new BigDecimal(all).divide(BigDecimal.valueOf(16).pow(scale)));
  }

  private int sign() {
    int sign = at == to ? 0 : bytes[at] == '-' ? -1 : bytes[at] == '+' ? 1 : 0;
    at += Math.abs(sign);
    return sign;
  }

  private @Nullable Object untilSeparator() {
    int start = at;
    while (at < to && !endsText(bytes[at])) {
      at++;
    }
    return at == to && !last ? null : FieldValues.textOrBytes(bytes, start, at);
  }

  private @Nullable Object quoted() throws Misfit {
    if (at < to && bytes[at] != '"') {
      throw unexpected("'\"'");
    }
    byte[] text = at == to ? null : unescaped(at + 1, '"', '\\', 0);
    return text == null ? null : FieldValues.textOrBytes(text, 0, text.length);
  }

  private @Nullable Object frame() throws Misfit {
    if (at < to && bytes[at] != FLAG) {
      throw unexpected("0x7e");
    }
    // An idle line is filled with flags.
    while (at < to && bytes[at] == FLAG) {
      at++;
    }
    byte[] content = unescaped(at, FLAG, ESCAPE, 0x20);
    return content == null ? null : Payload.adopt(content);
  }

  /**
   * Reads through the closing byte. The byte after an escape has the {@code flipped} bits changed.
   */
  private byte @Nullable [] unescaped(int start, int closing, int escape, int flipped)
      throws Misfit {
    int end = start;
    int length = 0;
    for (; end < to && bytes[end] != closing; length++) {
      if (bytes[end++] == escape && end++ < to && flipped != 0 && bytes[end - 1] == closing) {
        throw new Misfit("the sender aborted the frame");
      }
    }
    if (end >= to) {
      at = to;
      return null;
    }
    byte[] content = new byte[length];
    for (int i = 0, from = start; i < length; i++, from++) {
      content[i] = bytes[from] == escape ? (byte) (bytes[++from] ^ flipped) : bytes[from];
    }
    at = end + 1;
    return content;
  }

  /** A byte that may be part of a secret is not shown. */
  private Misfit unexpected(String wanted) {
    int found = bytes[at] & 0xff;
    return new Misfit(
        "it needs "
            + wanted
            + ", and has "
            + (found > 0x7f
                ? "a byte beyond ASCII"
                : Character.isDigit(found)
                    ? "a digit"
                    : Character.isLetter(found)
                        ? "a letter"
                        : "0x" + HexFormat.of().toHexDigits((byte) found)));
  }
}
