package dev.hrrs.net.spi.message;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Units;
import java.util.HexFormat;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where the messages of a byte stream end. */
public final class Framing {
  public static final Framing DEFAULT = parse("idle:50ms");

  /** The header under which a record keeps any other. */
  public static final String HEADER = "Framing";

  /** Each call of a decoder brings one whole message. */
  public static final Framing DATAGRAMS = new Framing("", 0, limit -> (bytes, from, to) -> to);

  /** Follows one stream. */
  public interface Cutter {
    /**
     * Returns the position after the end of the current message, or -1 if it goes on past these
     * bytes.
     */
    int endIn(byte[] bytes, int from, int to) throws OversizeException;
  }

  private final String text;
  private final long idleMicros;
  private final @Nullable LongFunction<Cutter> cutters;

  private Framing(String text, long idleMicros, @Nullable LongFunction<Cutter> cutters) {
    this.text = text;
    this.idleMicros = idleMicros;
    this.cutters = cutters;
  }

  public static Framing parse(String given) {
    String text = given.strip().toLowerCase(Locale.ROOT);
    String argument = text.substring(text.indexOf(':') + 1);
    if (text.startsWith("idle:")) {
      return new Framing(
          text, TimeUnit.MICROSECONDS.convert(Units.positiveDuration(argument)), null);
    }
    Matcher length =
        Pattern.compile("length:(be|le)([1-8])(?:@(\\d{1,4}))?([+-]\\d{1,6})?").matcher(text);
    LongFunction<Cutter> cutters;
    if (text.equals("line") || text.matches("delimiter:(0x)?(\\p{XDigit}{2}){1,64}")) {
      byte[] delimiter =
          HexFormat.of().parseHex(text.equals("line") ? "0a" : argument.replace("0x", ""));
      cutters = limit -> new DelimiterCutter(delimiter);
    } else if (text.matches("fixed:[1-9]\\d{0,8}")) {
      cutters = limit -> new LengthCutter(0, 0, true, Integer.parseInt(argument), Long.MAX_VALUE);
    } else if (length.matches()) {
      int offset = Integer.parseInt(requireNonNullElse(length.group(3), "0"));
      int size = Integer.parseInt(length.group(2));
      boolean bigEndian = length.group(1).equals("be");
      int adjustment = Integer.parseInt(requireNonNullElse(length.group(4), "0"));
      cutters = limit -> new LengthCutter(offset, size, bigEndian, adjustment, limit);
    } else {
      throw new IllegalArgumentException(
          "the framing "
              + Text.quote(given)
              + " is not line, delimiter:HEX, length:be4 or the like, fixed:N, or idle:TIME");
    }
    return new Framing(text, DEFAULT.idleMicros, cutters);
  }

  /** The silence that ends a message where nothing else does. */
  public long idleMicros() {
    return idleMicros;
  }

  /**
   * Null if only silence ends a message. It refuses a length over 64 MiB, or over {@code
   * maxPayloadBytes} if that is more.
   */
  public @Nullable Cutter newCutter(int maxPayloadBytes) {
    return cutters == null ? null : cutters.apply(Math.max(64 << 20, maxPayloadBytes));
  }

  /** What a record needs in order to be replayed with this framing. */
  public Headers toHeaders() {
    return text.isEmpty() || text.equals(DEFAULT.text) ? Headers.EMPTY : Headers.of(HEADER, text);
  }
}
