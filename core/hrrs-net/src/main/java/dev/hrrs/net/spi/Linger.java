package dev.hrrs.net.spi;

import java.util.concurrent.TimeUnit;

/** Bounds how long a connection that is closing waits for its peer. */
final class Linger {

  private static final long FLUSH_NANOS = TimeUnit.SECONDS.toNanos(75);
  private static final long LONGEST_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long HURRIED_SILENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final Loop loop;
  private final Deadline deadline;
  private boolean flushed;
  private long lastNanos;

  Linger(Loop loop, Runnable close) {
    this.loop = loop;
    deadline = new Deadline(loop, close);
    deadline.in(FLUSH_NANOS);
  }

  void outputEnded() {
    flushed = true;
    lastNanos = System.nanoTime() + LONGEST_NANOS;
    peerSent();
  }

  void peerSent() {
    if (flushed) {
      deadline.in(
          Math.min(
              lastNanos - System.nanoTime(),
              loop.group.isDraining() ? HURRIED_SILENCE_NANOS : SILENCE_NANOS));
    }
  }

  /** The loops have begun to drain. */
  void hurry() {
    peerSent();
  }

  void cancel() {
    deadline.cancel();
  }
}
