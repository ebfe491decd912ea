package dev.hrrs.replayer.internal.stats;

import dev.hrrs.replayer.spi.Durations;
import java.util.Arrays;
import org.HdrHistogram.Histogram;

/**
 * HdrHistogram's buckets, with only those in use kept. Its own packed form walks every empty bucket
 * for each percentile, which took a second for 2,000 timers.
 */
public final class SparseHistogram {
  /** Never written to: it only says which values share a bucket. */
  private static final Histogram SCALE = new Histogram(Durations.DIGITS);

  /** The highest value of each bucket, in rising order. */
  private long[] bounds = new long[1];

  private long[] counts = new long[1];
  private int used;
  private int anchor;
  private long total;

  public void add(long value, long count) {
    long bound = SCALE.highestEquivalentValue(value);
    // Small values have a bucket each, so once those are in use one needs no search.
    long guess = bound - bounds[anchor] + anchor;
    int at =
        guess >= 0 && guess < used && bounds[(int) guess] == bound
            ? (int) guess
            : Arrays.binarySearch(bounds, 0, used, bound);
    if (at < 0) {
      at = -at - 1;
      if (used == bounds.length) {
        bounds = Arrays.copyOf(bounds, 2 * used);
        counts = Arrays.copyOf(counts, 2 * used);
      }
      System.arraycopy(bounds, at, bounds, at + 1, used - at);
      System.arraycopy(counts, at, counts, at + 1, used - at);
      bounds[at] = bound;
      counts[at] = 0;
      used++;
    }
    anchor = at;
    counts[at] += count;
    total += count;
  }

  public void addAll(SparseHistogram other) {
    for (int i = 0; i < other.used; i++) {
      add(other.bounds[i], other.counts[i]);
    }
  }

  public long count() {
    return total;
  }

  public long valueAt(double percent) {
    // One step down keeps a rounding error from reaching the next rank.
    long rank =
        Math.max(1, (long) Math.ceil(Math.nextDown(Math.min(percent, 100)) * (double) total / 100));
    for (int i = 0; i < used; i++) {
      rank -= counts[i];
      if (rank <= 0) {
        return percent == 0 ? SCALE.lowestEquivalentValue(bounds[i]) : bounds[i];
      }
    }
    return 0;
  }

  public double deviationFrom(double mean) {
    double squares = 0;
    for (int i = 0; i < used; i++) {
      double deviation = (double) SCALE.medianEquivalentValue(bounds[i]) - mean;
      squares += deviation * deviation * (double) counts[i];
    }
    return total < 2 ? 0 : Math.sqrt(squares / (double) total);
  }
}
