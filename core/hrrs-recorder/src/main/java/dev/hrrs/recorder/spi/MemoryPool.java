package dev.hrrs.recorder.spi;

import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** The recorder's budget, and the chunks that bodies are copied into. Nothing here waits. */
public final class MemoryPool {
  static final int CHUNK_BYTES = 4096;

  private final long budget;
  private final AtomicLong inUse = new AtomicLong();
  private final ArrayDeque<byte[]> free = new ArrayDeque<>();

  public MemoryPool(long budget) {
    this.budget = budget;
  }

  public long inUse() {
    return inUse.get();
  }

  public boolean isFillingUp() {
    return inUse.get() > budget / 4;
  }

  public boolean reserve(long bytes) {
    for (long used = inUse.get(); used + bytes <= budget; used = inUse.get()) {
      if (inUse.compareAndSet(used, used + bytes)) {
        return true;
      }
    }
    return false;
  }

  public void unreserve(long bytes) {
    inUse.addAndGet(-bytes);
  }

  /** Adds chunks to a list, or none if the budget doesn't cover them all. */
  boolean take(int count, List<byte[]> into) {
    if (!reserve((long) count * CHUNK_BYTES)) {
      return false;
    }
    int wanted = into.size() + count;
    synchronized (free) {
      while (into.size() < wanted && !free.isEmpty()) {
        into.add(free.pop());
      }
    }
    try {
      while (into.size() < wanted) {
        into.add(new byte[CHUNK_BYTES]);
      }
      return true;
    } catch (OutOfMemoryError heapIsFull) {
      // The application may yet get by, if it is not our allocation that fails its request.
      unreserve((long) (wanted - into.size()) * CHUNK_BYTES);
      return false;
    }
  }

  /** Takes back every chunk of the list, and empties it. */
  void give(List<byte[]> chunks) {
    if (chunks.isEmpty()) {
      return;
    }
    synchronized (free) {
      for (int i = chunks.size() - 1; i >= 0; i--) {
        free.push(chunks.get(i));
      }
    }
    unreserve((long) chunks.size() * CHUNK_BYTES);
    chunks.clear();
  }

  /** Hands the idle chunks back to the garbage collector. */
  public void trim() {
    synchronized (free) {
      free.clear();
    }
  }
}
