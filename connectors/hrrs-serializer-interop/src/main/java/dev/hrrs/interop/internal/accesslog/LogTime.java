package dev.hrrs.interop.internal.accesslog;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Units;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a time as servers log it. One with no offset is UTC. */
final class LogTime {

  private static final Pattern COMMON = Pattern.compile("\\d\\d?/\\p{Alpha}{3}/\\d{4}[: ].*");
  private static final Pattern EPOCH = Pattern.compile("(\\d{9,19})(\\.\\d{1,30})?");
  private static final Pattern FRACTION = Pattern.compile("\\d\\.\\d|^\\d{12}");
  private static final DateTimeFormatter COMMON_FORMAT =
      new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .appendPattern("d/MMM/uuuu[:][ ]HH:mm:ss")
          .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
          .appendPattern("[ xxx][ Z]")
          .parseDefaulting(ChronoField.OFFSET_SECONDS, 0)
          .toFormatter(Locale.US);

  private LogTime() {}

  static Instant parse(String text) {
    try {
      if (COMMON.matcher(text).matches()) {
        return OffsetDateTime.parse(text, COMMON_FORMAT).toInstant();
      }
      Matcher epoch = EPOCH.matcher(text);
      if (epoch.matches()) {
        // Seconds have 10 digits in our time, and each finer unit 3 more.
        int finerDigits = (epoch.group(1).length() - 9) / 3 * 3;
        BigDecimal nanos = new BigDecimal(text).movePointRight(9 - finerDigits);
        return Instant.EPOCH.plusNanos(nanos.toBigInteger().longValueExact());
      }
      return Units.instant(text.replaceFirst("^(\\d{4})/(\\d\\d)/", "$1-$2-"));
    } catch (DateTimeException | ArithmeticException | IllegalArgumentException invalid) {
      throw new IllegalArgumentException(
          Text.quote(text)
              + " is not a time like 02/Jan/2026:03:04:05 +0000, 2026-01-02T03:04:05Z or"
              + " 1767323045",
          invalid);
    }
  }

  /** Whether the text is finer than a second. */
  static boolean hasFraction(String text) {
    return FRACTION.matcher(text).find();
  }
}
