package dev.hrrs.records;

import java.time.Duration;

/**
 * When to start the next file, and how much to keep. Immutable; zero means no limit. An output also
 * rotates when its name holds {@code %Y %m %d %H %M %S} (UTC) and that part of the time changes.
 */
public final class Rotation {
  public static final Rotation NONE = new Rotation(0, 0, Duration.ZERO, 0);

  private final long size;
  private final long count;
  private final Duration interval;
  private final long maxTotalSize;

  private Rotation(long size, long count, Duration interval, long maxTotalSize) {
    if (size < 0 || count < 0 || interval.isNegative() || maxTotalSize < 0) {
      throw new IllegalArgumentException("a rotation limit cannot be negative");
    }
    this.size = size;
    this.count = count;
    this.interval = interval;
    this.maxTotalSize = maxTotalSize;
  }

  public long size() {
    return size;
  }

  public long count() {
    return count;
  }

  public Duration interval() {
    return interval;
  }

  public long maxTotalSize() {
    return maxTotalSize;
  }

  /** Whether a size, a count or an interval ends a file. */
  public boolean hasTrigger() {
    return size > 0 || count > 0 || !interval.isZero();
  }

  /** Ends a file with the record that takes it to this many bytes. */
  public Rotation withSize(long bytes) {
    return new Rotation(bytes, count, interval, maxTotalSize);
  }

  public Rotation withCount(long records) {
    return new Rotation(size, records, interval, maxTotalSize);
  }

  /** Ends a file when the records' time reaches a multiple of this, such as the next full hour. */
  public Rotation withInterval(Duration interval) {
    return new Rotation(size, count, interval, maxTotalSize);
  }

  /** Deletes this output's oldest files while together they take more than this. */
  public Rotation withMaxTotalSize(long bytes) {
    return new Rotation(size, count, interval, bytes);
  }
}
