package dev.hrrs.records.internal.read;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.internal.Footprint;
import dev.hrrs.api.internal.Text;
import dev.hrrs.api.internal.Threads;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads a pipe or a store on a thread of its own. A blocked read cannot be interrupted, and this
 * keeps the consumer free to flush or to stop meanwhile.
 */
final class ReadAhead implements HttpRequestRecordReader {
  private static final long MAX_BYTES = 4 << 20;

  private final HttpRequestRecordReader source;
  private final ArrayDeque<HttpRequestRecord> queue = new ArrayDeque<>();
  private final BooleanSupplier stopping;
  private final Duration grace;
  private long stopSeenNanos;
  private long queuedBytes;
  private @Nullable Throwable failure;
  private boolean started;
  private boolean ended;

  ReadAhead(HttpRequestRecordReader source, BooleanSupplier stopping, Duration grace) {
    this.source = source;
    this.stopping = stopping;
    this.grace = grace;
  }

  private void noticeStop() {
    if (stopping.getAsBoolean()) {
      stopSeenNanos = stopSeenNanos == 0 ? System.nanoTime() : stopSeenNanos;
      ended |= System.nanoTime() - stopSeenNanos > grace.toNanos();
    }
  }

  private void pump() {
    try {
      HttpRequestRecord record = source.read();
      while (record != null && put(record)) {
        record = source.read();
      }
      end(null);
    } catch (Throwable thrown) {
      end(thrown);
    }
  }

  private synchronized boolean put(HttpRequestRecord record) throws InterruptedException {
    queue.add(record);
    queuedBytes += Footprint.of(record);
    notifyAll();
    if (queuedBytes > MAX_BYTES) {
      while (queuedBytes > MAX_BYTES / 2 && !ended) {
        wait();
      }
    }
    return !ended;
  }

  private synchronized void end(@Nullable Throwable cause) {
    failure = ended ? failure : cause;
    ended = true;
    notifyAll();
  }

  @Override
  public synchronized boolean awaitNext(Duration timeout) throws IOException {
    if (!started) {
      started = true;
      Threads.start("hrrs-input", this::pump);
    }
    noticeStop();
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      for (long left = timeout.toNanos();
          queue.isEmpty() && !ended && left > 0;
          left = deadline - System.nanoTime()) {
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for a record");
    }
    return ended || !queue.isEmpty();
  }

  @Override
  public synchronized @Nullable HttpRequestRecord read() throws IOException {
    while (queue.isEmpty() && !ended) {
      awaitNext(Duration.ofMillis(100));
    }
    HttpRequestRecord record = queue.poll();
    if (record != null) {
      queuedBytes -= Footprint.of(record);
      if (queuedBytes <= MAX_BYTES / 2) {
        notifyAll();
      }
    } else if (failure != null) {
      throw failure instanceof IOException known
          ? known
          : new IOException(Text.cause(failure), failure);
    }
    return record;
  }

  @Override
  public void close() throws IOException {
    end(null);
    source.close();
  }
}
