package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.Payload;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The start of a live response's body, within a limit of its own and a budget that all in flight
 * share.
 */
final class KeptBody {
  private final AtomicLong budget;
  private final int limit;
  private byte[] bytes = new byte[0];
  private int size;
  private long missing;
  private boolean released;

  KeptBody(AtomicLong budget, int limit) {
    this.budget = budget;
    this.limit = limit;
  }

  synchronized void append(ByteBuffer more) {
    int wanted = missing > 0 || released ? 0 : Math.min(more.remaining(), limit - size);
    if (size + wanted > bytes.length) {
      int capacity = (int) Math.min(limit, Math.max(size + wanted, 2L * bytes.length));
      if (budget.addAndGet(bytes.length - capacity) < 0) {
        budget.addAndGet(capacity - bytes.length);
        wanted = 0;
      } else {
        bytes = Arrays.copyOf(bytes, capacity);
      }
    }
    missing += more.remaining() - wanted;
    more.get(bytes, size, wanted);
    size += wanted;
  }

  /** Hands the bytes over, and gives their room back to the budget. */
  synchronized Payload release() {
    Payload payload = Payload.adopt(size == bytes.length ? bytes : Arrays.copyOf(bytes, size));
    budget.addAndGet(bytes.length);
    bytes = new byte[0];
    size = 0;
    released = true;
    return missing == 0 ? payload : payload.withState(Payload.State.CUT, missing);
  }
}
