package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.time.Duration;

/**
 * Reads a pipe or a store into a queue, on a thread of its own. A blocked read cannot be
 * interrupted, and this keeps the consumer free to flush or to stop meanwhile.
 */
public final class ReadAhead {
  private static final long MAX_BYTES = 4 << 20;

  private final HttpRequestRecordReader source;
  private final ReadOptions options;
  private final Duration grace;
  private final RecordQueue queue;
  private long stopSeenNanos;

  private ReadAhead(HttpRequestRecordReader source, ReadOptions options, Duration grace) {
    this.source = source;
    this.options = options;
    this.grace = grace;
    queue = new RecordQueue("input", options.withStopSignal(this::isGraceOver), MAX_BYTES);
  }

  /** After a stop, the source has the {@code grace} to end by itself. */
  public static HttpRequestRecordReader of(
      HttpRequestRecordReader source, ReadOptions options, Duration grace) {
    ReadAhead ahead = new ReadAhead(source, options, grace);
    return ahead.queue.starting(() -> Threads.start("hrrs-input", ahead::feed)).closing(source);
  }

  private boolean isGraceOver() {
    if (!options.isStopping()) {
      return false;
    }
    stopSeenNanos = stopSeenNanos == 0 ? System.nanoTime() : stopSeenNanos;
    return System.nanoTime() - stopSeenNanos > grace.toNanos();
  }

  private void feed() {
    try {
      for (HttpRequestRecord record = source.read(); record != null && queue.put(record); ) {
        record = source.read();
      }
      queue.end(null);
    } catch (Throwable failure) {
      queue.end(
          failure instanceof IOException known
              ? known
              : new IOException(Text.cause(failure), failure));
    }
  }
}
