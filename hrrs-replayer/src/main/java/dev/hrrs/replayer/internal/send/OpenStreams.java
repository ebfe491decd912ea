package dev.hrrs.replayer.internal.send;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/**
 * The event streams that are open. Their number is bounded, since each holds a socket and its
 * record.
 */
public final class OpenStreams {
  private static final int MAX_OPEN = 10_000;
  private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 8;

  private final Set<OpenStream> open = ConcurrentHashMap.newKeySet();
  private final AtomicLong bytes = new AtomicLong();
  private final LongAdder refused = new LongAdder();

  void add(OpenStream stream) {
    if (open.size() < MAX_OPEN && bytes.get() < MAX_BYTES) {
      bytes.addAndGet(stream.footprint());
      open.add(stream);
    } else {
      refused.increment();
      stream.close(false);
    }
  }

  void remove(OpenStream stream) {
    if (open.remove(stream)) {
      bytes.addAndGet(-stream.footprint());
    }
  }

  void closeDue(long nowNanos) {
    open.forEach(stream -> stream.closeIfDue(nowNanos));
  }

  public void endBy(long nanos) {
    open.forEach(stream -> stream.endBy(nanos));
  }

  /** Returns before they have closed. */
  public void closeAll() {
    open.forEach(OpenStream::closeSoon);
  }

  public boolean isEmpty() {
    return open.isEmpty();
  }

  /** How many were closed at their head for want of room. */
  public long refused() {
    return refused.sum();
  }
}
