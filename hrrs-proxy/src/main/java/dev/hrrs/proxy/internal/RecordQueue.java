package dev.hrrs.proxy.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.internal.Footprint;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Carries records from a proxy's threads to one reader. Past 16 MiB they are skipped and counted,
 * so that no client waits.
 */
public final class RecordQueue implements HttpRequestRecordReader {
  private static final long MAX_BYTES = 16 << 20;

  private final ArrayDeque<HttpRequestRecord> queue = new ArrayDeque<>();
  private final String reason;
  private final boolean urgent;
  private long bytes;
  private long skipped;
  private boolean closed;

  /**
   * {@code reason} is what skips are counted under. Unless it is {@code urgent}, the reader takes
   * records in batches, which costs less.
   */
  public RecordQueue(String reason, boolean urgent) {
    this.reason = reason;
    this.urgent = urgent;
  }

  public synchronized boolean offer(HttpRequestRecord record) {
    if (closed || bytes > MAX_BYTES) {
      skipped++;
      return false;
    }
    queue.add(record);
    bytes += Footprint.of(record);
    if (urgent || bytes > MAX_BYTES / 16) {
      notifyAll();
    }
    return true;
  }

  @Override
  public synchronized boolean awaitNext(Duration timeout) throws IOException {
    try {
      if (queue.isEmpty() && !closed) {
        TimeUnit.NANOSECONDS.timedWait(this, timeout.toNanos());
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for a record");
    }
    return closed || !queue.isEmpty();
  }

  @Override
  public synchronized @Nullable HttpRequestRecord read() throws IOException {
    while (queue.isEmpty() && !closed) {
      awaitNext(Duration.ofMillis(100));
    }
    HttpRequestRecord record = queue.poll();
    bytes -= record == null ? 0 : Footprint.of(record);
    return record;
  }

  @Override
  public synchronized Map<String, Long> skipped() {
    return skipped == 0 ? Map.of() : Map.of(reason, skipped);
  }

  /** Takes no more. What it holds can still be read. */
  @Override
  public synchronized void close() {
    closed = true;
    notifyAll();
  }
}
