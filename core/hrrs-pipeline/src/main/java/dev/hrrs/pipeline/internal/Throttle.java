package dev.hrrs.pipeline.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.streams.spi.Units;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * Keeps the first N records of each second on the clock, or a random share. Unlike the rules, it
 * gives another result each time.
 */
public final class Throttle implements RecordTransformer {
  private static final long SECOND_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final double share;
  private final long perSecond;
  private long secondNanos;
  private long kept;

  /** Takes {@code 10} or {@code 10%}. */
  public Throttle(String limit) {
    share = limit.endsWith("%") ? Units.share(limit) : 1;
    perSecond = limit.endsWith("%") ? Long.MAX_VALUE : Units.count(limit);
  }

  @Override
  public List<HttpRequestRecord> transform(HttpRequestRecord record) {
    long now = System.nanoTime();
    if (kept == 0 || now - secondNanos >= SECOND_NANOS) {
      secondNanos = now;
      kept = 0;
    }
    if (kept >= perSecond || ThreadLocalRandom.current().nextDouble() >= share) {
      return List.of();
    }
    kept++;
    return List.of(record);
  }
}
