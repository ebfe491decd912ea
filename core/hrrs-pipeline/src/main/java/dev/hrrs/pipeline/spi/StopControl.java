package dev.hrrs.pipeline.spi;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Ends a run in good order, and remembers why. Any thread may use it. */
public final class StopControl {
  private volatile Runnable stop = () -> {};
  private volatile boolean cancelled;
  private volatile boolean expired;

  /**
   * Names what ends the run, and starts the time. If the run is stopped already, that is called
   * now.
   */
  public void start(@Nullable Duration exitAfter, Runnable action) {
    stop = action;
    if (isStopped()) {
      action.run();
    }
    if (exitAfter != null) {
      CompletableFuture.delayedExecutor(exitAfter.toNanos(), TimeUnit.NANOSECONDS, Runnable::run)
          .execute(this::expire);
    }
  }

  /** Stops the run before its end, as a signal does. */
  public void cancel() {
    cancelled = true;
    stop.run();
  }

  /** Stops the run because it has gone on for as long as was wanted. */
  public void expire() {
    expired = true;
    stop.run();
  }

  public boolean wasCancelled() {
    return cancelled;
  }

  public boolean hasExpired() {
    return expired;
  }

  public boolean isStopped() {
    return cancelled || expired;
  }
}
