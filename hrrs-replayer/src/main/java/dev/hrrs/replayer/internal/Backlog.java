package dev.hrrs.replayer.internal;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Bounds the requests that are released but not finished, so that a slow target costs no memory.
 */
final class Backlog {
  private final Thread feeder = Thread.currentThread();
  private final int maxCount;
  private final int resumeCount;
  private final long maxBytes =
      Math.max(8 << 20, Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 8));
  private final AtomicInteger count = new AtomicInteger();
  private final AtomicLong bytes = new AtomicLong();
  private volatile boolean full;

  Backlog(int inFlight, int waiting) {
    maxCount = inFlight + waiting;
    // Waking the feeder for each free place would cost more than the request that fills it.
    resumeCount = maxCount - 1 - waiting / 4;
  }

  void add(long size) {
    count.incrementAndGet();
    bytes.addAndGet(size);
  }

  void remove(long size) {
    int left = count.decrementAndGet();
    bytes.addAndGet(-size);
    if ((full && hasDrained()) || left == 0) {
      full = false;
      LockSupport.unpark(feeder);
    }
  }

  /** For the feeder, which parks while this holds, and is woken when it no longer does. */
  boolean isFull() {
    full = full ? !hasDrained() : count.get() >= maxCount || bytes.get() >= maxBytes;
    return full && !hasDrained();
  }

  boolean isEmpty() {
    return count.get() == 0;
  }

  private boolean hasDrained() {
    return count.get() <= resumeCount && bytes.get() <= maxBytes / 4 * 3;
  }
}
