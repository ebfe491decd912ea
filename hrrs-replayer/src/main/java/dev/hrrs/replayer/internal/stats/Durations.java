package dev.hrrs.replayer.internal.stats;

import dev.hrrs.replayer.Distribution;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.PackedHistogram;

/** A histogram of microseconds that also knows its exact extremes and mean. */
public final class Durations implements Distribution {
  private static final int DIGITS = 3;

  /** HdrHistogram cannot grow all the way to the end of a long; this is over a century. */
  private static final long LARGEST = 1L << 52;

  private final Histogram histogram;
  private long min = Long.MAX_VALUE;
  private long max;
  private double sum;

  private Durations(Histogram histogram) {
    this.histogram = histogram;
  }

  static Durations fast() {
    return new Durations(new Histogram(DIGITS));
  }

  /** For where there may be thousands. */
  public static Durations compact() {
    return new Durations(new PackedHistogram(DIGITS));
  }

  public void add(long micros) {
    long value = Math.max(0, Math.min(LARGEST, micros));
    histogram.recordValue(value);
    min = Math.min(min, value);
    max = Math.max(max, value);
    sum += (double) value;
  }

  public void addAll(Durations other) {
    histogram.add(other.histogram);
    min = Math.min(min, other.min);
    max = Math.max(max, other.max);
    sum += other.sum;
  }

  @Override
  public long count() {
    return histogram.getTotalCount();
  }

  @Override
  public Duration percentile(double percent) {
    return micros(Math.min(max, histogram.getValueAtPercentile(percent)));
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
    return micros(Math.round(histogram.getStdDeviation()));
  }

  private static Duration micros(long micros) {
    return Duration.of(micros, ChronoUnit.MICROS);
  }
}
