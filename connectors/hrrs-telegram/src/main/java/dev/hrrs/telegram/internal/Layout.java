package dev.hrrs.telegram.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.TelegramLayout;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Scanner;
import org.jspecify.annotations.Nullable;

/**
 * A layout that has been read and checked.
 *
 * @param values those of all branches, in order
 */
record Layout(List<Element> elements, List<Element.Value> values, boolean resync, int maxBytes)
    implements TelegramLayout {
  @Override
  public Scanner newScanner(Listener listener) {
    return new TelegramScanner(this, listener);
  }

  @Override
  public boolean isText() {
    return values.stream().noneMatch(value -> value.type().isBinary());
  }

  @Override
  public byte @Nullable [] encodeInteger(String tag, BigDecimal number) {
    for (Element.Value value : values) {
      if (tag.equals(value.tag())
          && value.type().isInteger()
          && value.length() instanceof Expression.Constant length) {
        return encode(value, length.number().intValue(), number);
      }
    }
    return null;
  }

  private static byte[] encode(Element.Value value, int length, BigDecimal number) {
    BigDecimal plain = number.stripTrailingZeros();
    BigInteger whole = plain.scale() <= 0 && plain.scale() > -20 ? plain.toBigInteger() : null;
    if (whole == null
        || whole.bitLength() > 8 * length - (value.signed() ? 1 : 0)
        || (whole.signum() < 0 && !value.signed())) {
      throw new IllegalArgumentException(
          "the field "
              + Text.quote(requireNonNull(value.tag()))
              + " does not fit in "
              + value.type().label()
              + length
              + (value.signed() ? "s" : ""));
    }
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[value.type().isBigEndian() ? length - 1 - i : i] =
          (byte) (whole.longValue() >> (8 * i));
    }
    return bytes;
  }
}
