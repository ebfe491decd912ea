package dev.hrrs.transport.internal;

import dev.hrrs.streams.spi.Units;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The numbered records that a sender holds until they are acknowledged. Any thread may use it. */
final class SendWindow {
  private static final long MAX_BYTES = 8 << 20;

  private final ArrayDeque<byte[]> sent = new ArrayDeque<>();
  private final ArrayDeque<byte[]> unsent = new ArrayDeque<>();
  private long acknowledged;
  private long bytes;
  private long heardNanos = System.nanoTime();
  private String trouble = "no answer";
  private boolean refused;

  synchronized void add(byte[] line) {
    heardNanos = bytes == 0 ? System.nanoTime() : heardNanos;
    unsent.add(line);
    bytes += line.length;
    if (unsent.size() == 1) {
      notifyAll();
    }
  }

  /** Waits at most this long for anything to be unacknowledged. */
  synchronized boolean awaitAny(Duration timeout) throws InterruptedException {
    if (bytes == 0) {
      TimeUnit.NANOSECONDS.timedWait(this, timeout.toNanos());
    }
    return bytes > 0;
  }

  /** What has not been sent on this connection, which is nothing if none comes in this time. */
  synchronized List<byte[]> takeUnsent(Duration timeout) throws InterruptedException {
    if (unsent.isEmpty()) {
      TimeUnit.NANOSECONDS.timedWait(this, timeout.toNanos());
    }
    List<byte[]> lines = List.copyOf(unsent);
    sent.addAll(lines);
    unsent.clear();
    return lines;
  }

  /** Readies all that is held to be sent again, and returns the number of the first. */
  synchronized long rewind() {
    while (!sent.isEmpty()) {
      unsent.addFirst(sent.removeLast());
    }
    return acknowledged + 1;
  }

  synchronized void acknowledge(long last) {
    heardNanos = System.nanoTime();
    for (; acknowledged < last && bytes > 0; acknowledged++) {
      bytes -= (sent.isEmpty() ? unsent : sent).remove().length;
    }
    notifyAll();
  }

  synchronized void complain(String cause, boolean hopeless) {
    trouble = cause;
    refused |= hopeless;
    notifyAll();
  }

  /**
   * Waits for room, or until {@code all} is acknowledged. A receiver that is only slow is waited
   * for without end. Returns null, or else why it gave up.
   */
  synchronized @Nullable String await(boolean all, Duration patience) throws InterruptedException {
    while (!refused && bytes > (all ? 0 : MAX_BYTES)) {
      long left = patience.toNanos() - (System.nanoTime() - heardNanos);
      if (left <= 0) {
        return "no receiver for " + Units.format(patience) + " (" + trouble + ")";
      }
      TimeUnit.NANOSECONDS.timedWait(this, left);
    }
    return refused ? trouble : null;
  }

  synchronized long acknowledged() {
    return acknowledged;
  }

  synchronized long unacknowledged() {
    return (long) sent.size() + unsent.size();
  }
}
