package dev.hrrs.api;

/** The limits that a reader keeps, and who hears of what it skips. Immutable. */
public final class ReadOptions {
  /** Lines up to 64 MiB, message heads up to 256 KiB, and a logged warning for each skip. */
  public static final ReadOptions DEFAULTS = new ReadOptions(SkipHandler.WARN, 64 << 20, 256 << 10);

  private static final int LARGEST_LIMIT = 1 << 30;

  private final SkipHandler skipHandler;
  private final int maxLineBytes;
  private final int maxHeadBytes;

  private ReadOptions(SkipHandler skipHandler, int maxLineBytes, int maxHeadBytes) {
    this.skipHandler = skipHandler;
    this.maxLineBytes = maxLineBytes;
    this.maxHeadBytes = maxHeadBytes;
  }

  public SkipHandler skipHandler() {
    return skipHandler;
  }

  public int maxLineBytes() {
    return maxLineBytes;
  }

  /** The most that the URI and headers of one message may take. */
  public int maxHeadBytes() {
    return maxHeadBytes;
  }

  public ReadOptions withSkipHandler(SkipHandler handler) {
    return new ReadOptions(handler, maxLineBytes, maxHeadBytes);
  }

  public ReadOptions withMaxLineBytes(long bytes) {
    return new ReadOptions(skipHandler, limit(bytes), maxHeadBytes);
  }

  public ReadOptions withMaxHeadBytes(long bytes) {
    return new ReadOptions(skipHandler, maxLineBytes, limit(bytes));
  }

  private static int limit(long bytes) {
    if (bytes < 1 || bytes > LARGEST_LIMIT) {
      throw new IllegalArgumentException(
          "a size limit must be from 1 byte to 1g, not " + bytes + " bytes");
    }
    return (int) bytes;
  }
}
