package dev.hrrs.records.internal.base64;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.Text;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** The time column, {@code yyyyMMdd-HHmmss.SSSZ}. Read in any offset, written in UTC. */
final class TimeColumn {
  private static final String SHAPE = "00000000-000000.000+0000";
  static final int LENGTH = SHAPE.length();
  private static final DateTimeFormatter SECONDS =
      DateTimeFormatter.ofPattern("uuuuMMdd-HHmmss", Locale.ROOT).withZone(ZoneOffset.UTC);
  private static final long FIRST_SECOND = Instant.parse("0001-01-01T00:00:00Z").getEpochSecond();
  private static final long LAST_SECOND = Instant.parse("9999-12-31T23:59:59Z").getEpochSecond();

  private byte[] spelt = new byte[0];
  private long speltSecond = Long.MIN_VALUE;

  /** The column's bytes, valid until the next call. */
  byte[] spell(Instant time) throws RecordRejectedException {
    long second = time.getEpochSecond();
    if (second != speltSecond) {
      if (second < FIRST_SECOND || second > LAST_SECOND) {
        throw new RecordRejectedException("its time " + time + " is outside the years 1 to 9999");
      }
      spelt = (SECONDS.format(time) + ".000+0000").getBytes(US_ASCII);
      speltSecond = second;
    }
    int millis = time.getNano() / 1_000_000;
    spelt[16] = (byte) ('0' + millis / 100);
    spelt[17] = (byte) ('0' + millis / 10 % 10);
    spelt[18] = (byte) ('0' + millis % 10);
    return spelt;
  }

  static Instant parse(String text) throws MalformedLineException {
    if (!hasShape(text)) {
      throw notATime(text);
    }
    try {
      int sign = text.charAt(19) == '-' ? -1 : 1;
      return LocalDateTime.of(
              number(text, 0, 4),
              number(text, 4, 6),
              number(text, 6, 8),
              number(text, 9, 11),
              number(text, 11, 13),
              number(text, 13, 15),
              number(text, 16, 19) * 1_000_000)
          .toInstant(
              text.endsWith("0000")
                  ? ZoneOffset.UTC
                  : ZoneOffset.ofHoursMinutes(
                      sign * number(text, 20, 22), sign * number(text, 22, 24)));
    } catch (DateTimeException outOfRange) {
      throw notATime(text);
    }
  }

  private static boolean hasShape(String text) {
    if (text.length() != SHAPE.length()) {
      return false;
    }
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean fits =
          switch (SHAPE.charAt(i)) {
            case '0' -> c >= '0' && c <= '9';
            case '+' -> c == '+' || c == '-';
            default -> c == SHAPE.charAt(i);
          };
      if (!fits) {
        return false;
      }
    }
    return true;
  }

  private static int number(String text, int from, int to) {
    int number = 0;
    for (int i = from; i < to; i++) {
      number = 10 * number + text.charAt(i) - '0';
    }
    return number;
  }

  private static MalformedLineException notATime(String text) {
    return new MalformedLineException(
        "the time " + Text.quote(text) + " is not like 20260102-030405.678+0000");
  }
}
