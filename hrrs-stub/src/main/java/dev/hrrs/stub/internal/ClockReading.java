package dev.hrrs.stub.internal;

import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.streams.spi.Units;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * A value that tells a time.
 *
 * @param slack how far from its moment a clock's reading may be: a date is a day wide, and a time
 *     may be in any zone
 */
record ClockReading(Instant time, Duration slack, boolean isDate) {
  private static final Duration DRIFT = Duration.ofMinutes(5);
  private static final Duration ANY_ZONE = Duration.ofHours(14).plus(DRIFT);

  /**
   * Null for any other value. A number counts as seconds or their fractions since 1970, by its
   * length.
   */
  static @Nullable ClockReading of(CallValue value) {
    String text = value.plain();
    if (text.length() < 10 || text.length() > 40 || !ValueShapes.hasDigit(text)) {
      return null;
    }
    try {
      String whole = text.indexOf('.') == 10 ? text.substring(0, 10) : text;
      if (ValueShapes.isNumber(whole)) {
        return whole.length() % 3 == 1 && whole.length() <= 19
            ? new ClockReading(
                Instant.ofEpochSecond(Long.parseLong(whole.substring(0, 10))), DRIFT, false)
            : null;
      }
      if (text.endsWith(" GMT")) {
        return new ClockReading(
            ZonedDateTime.parse(text, DateTimeFormatter.RFC_1123_DATE_TIME).toInstant(),
            DRIFT,
            false);
      }
      if (text.charAt(4) != '-' || text.charAt(7) != '-') {
        return null;
      }
      boolean date = text.length() == 10;
      boolean zoned = text.endsWith("Z") || text.indexOf('+') > 0 || text.lastIndexOf('-') > 10;
      return new ClockReading(
          Units.instant(text), date ? ANY_ZONE.plusDays(1) : zoned ? DRIFT : ANY_ZONE, date);
    } catch (DateTimeException | IllegalArgumentException other) {
      return null;
    }
  }

  /**
   * Whether both can have come from a clock: this one showed the time of its call, or the live one
   * is as far from now as this was from then.
   */
  boolean goesWith(ClockReading live, Instant recordedAt, Instant now) {
    Duration offset = Duration.between(recordedAt, time);
    Duration liveOffset = Duration.between(now, live.time);
    if (isDate != live.isDate) {
      return false;
    }
    if (isDate) {
      return ChronoUnit.DAYS.between(recordedAt.truncatedTo(ChronoUnit.DAYS), time)
              == ChronoUnit.DAYS.between(now.truncatedTo(ChronoUnit.DAYS), live.time)
          || (offset.abs().compareTo(slack) < 0 && liveOffset.abs().compareTo(slack) < 0);
    }
    return offset.abs().compareTo(slack) < 0
        || liveOffset.abs().compareTo(DRIFT) < 0
        || offset.minus(liveOffset).abs().compareTo(DRIFT) < 0;
  }
}
