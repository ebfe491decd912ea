package dev.hrrs.cli;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Ends a run in good order at the first signal or at {@code --exit-after}, and at once at the
 * second.
 */
final class Stopper {
  private final AtomicBoolean signalled = new AtomicBoolean();
  private volatile boolean expired;

  @SuppressWarnings("SystemExitOutsideMain") // The user has asked twice.
  Stopper(@Nullable Duration exitAfter, Runnable stop) {
    JvmQuirks.onSignal(
        () -> {
          if (signalled.getAndSet(true)) {
            System.exit(Launcher.COULD_NOT_RUN);
          }
          stop.run();
          Console.warn("stopping; signal again to quit at once");
        });
    if (exitAfter != null) {
      CompletableFuture.delayedExecutor(exitAfter.toNanos(), TimeUnit.NANOSECONDS, Runnable::run)
          .execute(
              () -> {
                expired = true;
                stop.run();
              });
    }
  }

  boolean wasSignalled() {
    return signalled.get();
  }

  boolean hasExpired() {
    return expired;
  }
}
