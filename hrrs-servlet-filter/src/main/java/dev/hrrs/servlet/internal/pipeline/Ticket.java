package dev.hrrs.servlet.internal.pipeline;

import dev.hrrs.api.HttpRequestRecord;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A finished request in the queue. Whoever claims it first, the writer or an error page, has it.
 */
public final class Ticket {
  /** The copied parts of a request. */
  public interface Parts {
    HttpRequestRecord toRecord();

    /** Gives the memory back. */
    void release();
  }

  private final AtomicReference<@Nullable Parts> parts;
  private final long readyNanos;

  Ticket(Parts parts, long readyNanos) {
    this.parts = new AtomicReference<>(parts);
    this.readyNanos = readyNanos;
  }

  /** The parts, or null if they have been claimed already. */
  public @Nullable Parts claim() {
    return parts.getAndSet(null);
  }

  boolean isReady(long nowNanos) {
    return nowNanos - readyNanos >= 0 || parts.get() == null;
  }

  long readyNanos() {
    return readyNanos;
  }
}
