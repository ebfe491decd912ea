package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Receipt;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Writes records whose receipts are held, and releases those when the writer has been flushed. */
final class AcknowledgingWriter {
  private static final Duration QUIET = Duration.ofMillis(100);
  private static final Duration QUIET_WHILE_AWAITED = Duration.ofMillis(5);
  private static final long CHEAP_FLUSH_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
  private static final long MAX_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long MAX_BYTES = 2 << 20;

  private final HttpRequestRecordWriter writer;
  private final List<Receipt> receipts = new ArrayList<>();
  private long bytes;
  private long unflushed;
  private long flushNanos;
  private long sinceNanos;
  private boolean watched;
  private boolean ended;
  private @Nullable IOException failure;

  AcknowledgingWriter(HttpRequestRecordWriter writer) {
    this.writer = writer;
  }

  /** How long the input may be quiet before the output is flushed. */
  synchronized Duration patience() {
    // A broker sends only so many before it has an acknowledgement, so waiting pays only for a
    // costly flush.
    return receipts.isEmpty()
        ? QUIET
        : flushNanos < CHEAP_FLUSH_NANOS ? Duration.ZERO : QUIET_WHILE_AWAITED;
  }

  /** A record that is rejected has not been dealt with until {@link #release}. */
  synchronized void write(HttpRequestRecord record) throws IOException {
    throwFailure();
    try {
      unflushed++;
      writer.write(record);
    } catch (RecordRejectedException rejected) {
      unflushed--;
      throw rejected;
    } catch (IOException | RuntimeException | Error lost) {
      // Earlier records may have gone with it, so no later flush may acknowledge them.
      ended = true;
      throw lost;
    }
  }

  /** Releases the record's receipt at the next flush. */
  synchronized void release(HttpRequestRecord record) throws IOException {
    if (record.receipt().isPending()) {
      sinceNanos = receipts.isEmpty() ? System.nanoTime() : sinceNanos;
      receipts.add(record.receipt());
      bytes += HeapEstimate.of(record);
      if (!watched) {
        watched = true;
        Threads.start("hrrs-flush", this::watch);
      }
    }
    if (bytes > MAX_BYTES || isOlderThan(MAX_NANOS)) {
      flush();
    }
  }

  private boolean isOlderThan(long nanos) {
    return !receipts.isEmpty() && System.nanoTime() - sinceNanos > nanos;
  }

  synchronized void flush() throws IOException {
    throwFailure();
    List<Receipt> flushed = List.copyOf(receipts);
    receipts.clear();
    bytes = 0;
    long start = System.nanoTime();
    try {
      writer.flush();
    } catch (IOException | RuntimeException | Error lost) {
      ended = true;
      throw lost;
    }
    flushNanos = flushed.isEmpty() ? flushNanos : System.nanoTime() - start;
    unflushed = 0;
    flushed.forEach(Receipt::release);
  }

  /**
   * A reader that has no {@code awaitNext} of its own blocks in {@code read}, while its store
   * waits.
   */
  private synchronized void watch() {
    try {
      while (!ended) {
        if (isOlderThan(2 * MAX_NANOS)) {
          flush();
        }
        TimeUnit.NANOSECONDS.timedWait(this, MAX_NANOS);
      }
    } catch (IOException failed) {
      failure = failed;
    } catch (InterruptedException | RuntimeException failed) {
      failure = new IOException(Text.cause(failed), failed);
    }
  }

  /** How many records it has taken since the last flush that succeeded. */
  synchronized long unsafe() {
    return unflushed;
  }

  synchronized boolean isSound() {
    return !ended && failure == null;
  }

  private void throwFailure() throws IOException {
    if (failure != null) {
      throw failure;
    }
  }

  /** Nothing is flushed or released after this. */
  synchronized void end() {
    ended = true;
    notifyAll();
  }
}
