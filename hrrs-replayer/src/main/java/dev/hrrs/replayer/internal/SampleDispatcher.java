package dev.hrrs.replayer.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.replayer.internal.send.Call;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Hands finished calls to the listeners on a thread of its own, in batches, so that a slow file
 * never shows up as a slow target.
 */
final class SampleDispatcher {
  private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long WAKE_BYTES = 512 << 10;
  private static final long MAX_BYTES = 8 << 20;

  private final RunAccounting accounting;
  private final Runnable onCaughtUp;
  private final Runnable onFailure;
  private final Thread thread = new Thread(this::run, "hrrs-results");
  private final AtomicLong pendingBytes = new AtomicLong();
  private List<Call> pending = new ArrayList<>();
  private volatile boolean closing;
  private volatile @Nullable Throwable failure;

  SampleDispatcher(RunAccounting accounting, Runnable onFailure, Runnable onCaughtUp) {
    this.accounting = accounting;
    this.onCaughtUp = onCaughtUp;
    this.onFailure = onFailure;
    thread.setDaemon(true);
    thread.start();
  }

  void add(Call call) {
    long before = pendingBytes.getAndAdd(call.footprint());
    synchronized (this) {
      pending.add(call);
    }
    if (before < WAKE_BYTES && before + call.footprint() >= WAKE_BYTES) {
      LockSupport.unpark(thread);
    }
  }

  /** For a listener that someone may be waiting on. */
  void wake() {
    LockSupport.unpark(thread);
  }

  boolean isBehind() {
    return pendingBytes.get() > MAX_BYTES;
  }

  private void run() {
    for (boolean last = false; !last; ) {
      last = closing;
      List<Call> batch;
      synchronized (this) {
        batch = pending;
        pending = new ArrayList<>(batch.size());
      }
      long bytes = deliver(batch);
      long before = pendingBytes.getAndAdd(-bytes);
      if (before > MAX_BYTES) {
        onCaughtUp.run();
      }
      if (before - bytes < WAKE_BYTES && !closing) {
        LockSupport.parkNanos(this, PERIOD_NANOS);
      }
    }
  }

  private long deliver(List<Call> batch) {
    try {
      if (failure == null) {
        for (Call call : batch) {
          accounting.record(call);
        }
        accounting.flushIfDue();
      }
    } catch (IOException | RuntimeException | Error thrown) {
      failure = thrown;
      onFailure.run();
    }
    long bytes = 0;
    for (Call call : batch) {
      bytes += call.footprint();
    }
    return bytes;
  }

  /** Delivers what is left, and throws what a listener threw. */
  void finish() throws IOException {
    closing = true;
    LockSupport.unpark(thread);
    try {
      thread.join();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while writing results");
    }
    Throwable thrown = failure;
    failure = null;
    if (thrown instanceof Error error) {
      throw error;
    }
    if (thrown != null) {
      throw new IOException(Text.cause(thrown), thrown);
    }
  }
}
