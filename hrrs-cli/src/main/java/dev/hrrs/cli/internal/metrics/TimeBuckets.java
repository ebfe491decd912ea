package dev.hrrs.cli.internal.metrics;

import java.util.Arrays;

/** Counts times by the least bound that they don't pass. */
final class TimeBuckets {

  static final long[] BOUNDS_MICROS = {
    100,
    250,
    500,
    1_000,
    2_500,
    5_000,
    10_000,
    25_000,
    50_000,
    100_000,
    250_000,
    500_000,
    1_000_000,
    2_500_000,
    5_000_000,
    10_000_000,
    30_000_000,
    60_000_000
  };

  final long[] counts = new long[BOUNDS_MICROS.length + 1];
  long sumMicros;

  void add(long micros) {
    int found = Arrays.binarySearch(BOUNDS_MICROS, micros);
    counts[found < 0 ? -found - 1 : found]++;
    sumMicros += micros;
  }
}
