package dev.hrrs.net.spi.http;

import dev.hrrs.api.Payload;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/** The start of a body, within a limit of its own and a budget that all in flight share. */
public final class KeptBody {

  private static final byte[] NONE = new byte[0];

  private final AtomicLong budget;
  private final int limit;
  private byte[] bytes = NONE;
  private int size;
  private long missing;
  private boolean released;

  /** {@code length} is the body's own, if that is known, and spares a copy at its end. */
  public KeptBody(AtomicLong budget, int limit, long length) {
    this.budget = budget;
    this.limit = (int) (length < 0 ? limit : Math.min(limit, length));
  }

  /** Leaves the buffer's position as it is. */
  public void append(ByteBuffer more) {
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
    more.get(more.position(), bytes, size, wanted);
    size += wanted;
  }

  /** How many bytes it was given. */
  public long seen() {
    return size + missing;
  }

  /** Whether it holds all that it was given. */
  public boolean isWhole() {
    return missing == 0 && !released;
  }

  /** A view of what it holds. */
  public ByteBuffer soFar() {
    return ByteBuffer.wrap(bytes, 0, size);
  }

  /** Hands the bytes over, and gives their room back to the budget. */
  public Payload release() {
    Payload payload = Payload.adopt(size == bytes.length ? bytes : Arrays.copyOf(bytes, size));
    budget.addAndGet(bytes.length);
    bytes = NONE;
    size = 0;
    released = true;
    return missing == 0 ? payload : payload.withState(Payload.State.CUT, missing);
  }
}
