package dev.hrrs.replayer.spi;

import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.internal.stats.SparseHistogram;
import java.time.Duration;
import java.time.temporal.ChronoUnit;

/** A histogram of microseconds that also knows its exact extremes and mean. */
public final class Durations implements Distribution {
  public static final int DIGITS = 3;

  /** HdrHistogram cannot grow all the way to the end of a long; this is over a century. */
  private static final long LARGEST = 1L << 52;

  private final SparseHistogram histogram = new SparseHistogram();
  private long min = Long.MAX_VALUE;
  private long max;
  private double sum;

  public void add(long micros) {
    long value = Math.max(0, Math.min(LARGEST, micros));
    histogram.add(value, 1);
    min = Math.min(min, value);
    max = Math.max(max, value);
    sum += (double) value;
  }

  public void addAll(Durations other) {
    histogram.addAll(other.histogram);
    min = Math.min(min, other.min);
    max = Math.max(max, other.max);
    sum += other.sum;
  }

  @Override
  public long count() {
    return histogram.count();
  }

  @Override
  public Duration percentile(double percent) {
    return micros(Math.min(max, histogram.valueAt(percent)));
  }

  @Override
  public Duration mean() {
    return micros(count() == 0 ? 0 : Math.round(sum / (double) count()));
  }

  @Override
  public Duration max() {
    return micros(max);
  }

  public Duration min() {
    return micros(count() == 0 ? 0 : min);
  }

  public Duration standardDeviation() {
    return micros(Math.round(histogram.deviationFrom(sum / (double) Math.max(1, count()))));
  }

  private static Duration micros(long micros) {
    return Duration.of(micros, ChronoUnit.MICROS);
  }
}
