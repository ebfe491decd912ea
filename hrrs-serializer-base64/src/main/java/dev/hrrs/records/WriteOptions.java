package dev.hrrs.records;

import org.jspecify.annotations.Nullable;

/** How a record file is written. Immutable. */
public final class WriteOptions {
  /** The format that the file's name tells, no rotation, and a file that appears when closed. */
  public static final WriteOptions DEFAULTS = new WriteOptions(null, false, Rotation.NONE);

  private final @Nullable String format;
  private final boolean append;
  private final Rotation rotation;

  private WriteOptions(@Nullable String format, boolean append, Rotation rotation) {
    this.format = format;
    this.append = append;
    this.rotation = rotation;
  }

  public @Nullable String format() {
    return format;
  }

  public boolean append() {
    return append;
  }

  public Rotation rotation() {
    return rotation;
  }

  /** Names the format for outputs whose name tells none. */
  public WriteOptions withFormat(@Nullable String format) {
    return new WriteOptions(format, append, rotation);
  }

  /**
   * Adds to the file in place, as to a log: it is readable after each flush, a tail torn by a crash
   * is mended first, and a file that was moved away is started anew.
   */
  public WriteOptions withAppend(boolean append) {
    return new WriteOptions(format, append, rotation);
  }

  public WriteOptions withRotation(Rotation rotation) {
    return new WriteOptions(format, append, rotation);
  }
}
