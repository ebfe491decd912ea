package dev.hrrs.recorder.spi;

import dev.hrrs.api.HttpRequestRecord;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A finished request in the queue. Whoever claims it first, the writer or an error page, has it.
 */
public final class QueuedRequest {
  /** The copied parts of a request. */
  public interface Parts {
    HttpRequestRecord toRecord();

    /** Gives the memory back. */
    void release();
  }

  private final AtomicReference<@Nullable Parts> parts;
  private final long readyNanos;

  public QueuedRequest(Parts parts, long readyNanos) {
    this.parts = new AtomicReference<>(parts);
    this.readyNanos = readyNanos;
  }

  /** The parts, or null if they have been claimed already. */
  public @Nullable Parts claim() {
    return parts.getAndSet(null);
  }

  public boolean isReady(long nowNanos) {
    return nowNanos - readyNanos >= 0 || parts.get() == null;
  }

  public long readyNanos() {
    return readyNanos;
  }
}
