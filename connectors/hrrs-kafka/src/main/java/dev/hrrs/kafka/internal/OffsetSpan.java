package dev.hrrs.kafka.internal;

/** Offsets of one partition, from {@code start} up to but not including {@code end}. */
record OffsetSpan(long start, long end) {
  /** Wherever retention has left the start. */
  static final long EARLIEST = -1;

  /** Where the next record will be written. */
  static final long LATEST = -2;

  static final long ENDLESS = Long.MAX_VALUE;
  static final OffsetSpan NOTHING = new OffsetSpan(0, 0);

  long size() {
    return Math.max(0, end - start);
  }

  @Override
  public String toString() {
    return start + "-" + end;
  }
}
