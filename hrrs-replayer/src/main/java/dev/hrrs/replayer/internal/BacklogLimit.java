package dev.hrrs.replayer.internal;

import dev.hrrs.replayer.internal.schedule.Pace;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;

/**
 * Bounds the requests that are released but not finished, so that a slow target costs no memory.
 */
final class BacklogLimit {
  private final Thread feeder = Thread.currentThread();
  private final IntSupplier held;
  private final int inFlight;
  private final int maxCount;
  private final int resumeCount;
  private final long maxBytes =
      Math.max(8 << 20, Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 8));
  private final AtomicInteger count = new AtomicInteger();
  private final AtomicLong bytes = new AtomicLong();
  private volatile boolean full;

  /**
   * Calls that are {@code held} by their sessions have room of their own, so that they do not keep
   * other sessions out.
   */
  BacklogLimit(int inFlight, int waiting, IntSupplier held) {
    this.held = held;
    this.inFlight = inFlight;
    maxCount = inFlight + waiting;
    // Waking the feeder for each free place would cost more than the request that fills it.
    resumeCount = maxCount - 1 - waiting / 2;
  }

  /** Once this many others can go, that room is of no use, and what waits in it only grows cold. */
  private int counted(int enoughFree) {
    int all = count.get();
    int waiting = held.getAsInt();
    return all - waiting >= enoughFree ? all : all - Math.min(Pace.MAX_WAITING, waiting);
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
    full = full ? !hasDrained() : counted(2 * inFlight) >= maxCount || bytes.get() >= maxBytes;
    return full && !hasDrained();
  }

  boolean fillsConnections() {
    return count.get() >= inFlight;
  }

  boolean isEmpty() {
    return count.get() == 0;
  }

  private boolean hasDrained() {
    return counted(inFlight) <= resumeCount && bytes.get() <= maxBytes / 4 * 3;
  }
}
