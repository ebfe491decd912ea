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
  private static final Duration MARGIN = Duration.ofMinutes(1);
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
   * Whether both can have come from a clock: both lie in the recent past of their calls, or the
   * live one is as far from now as this was from then.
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
    if (offset.compareTo(MARGIN) < 0 && offset.compareTo(Duration.ofDays(-1)) > 0) {
      // It may be the time of an earlier step, and a replay has its own pace.
      if (liveOffset.compareTo(MARGIN) < 0 && liveOffset.compareTo(offset.minus(DRIFT)) > 0) {
        return true;
      }
    }
    Duration later = liveOffset.minus(offset);
    if (!slack.equals(DRIFT) && later.abs().compareTo(ANY_ZONE) < 0) {
      // Zones lie whole quarters of an hour apart.
      later = Duration.ofSeconds(Math.floorMod(later.toSeconds() + 450, 900) - 450);
    }
    return later.compareTo(MARGIN.negated()) > 0 && later.compareTo(DRIFT) < 0;
  }
}
