package dev.hrrs.cli.internal.process;

import static java.util.Objects.requireNonNull;

import dev.hrrs.pipeline.spi.StopControl;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Ends a run in good order at the first signal, and at once at the second. */
public final class Signals {
  private static final long ECHO_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private Signals() {}

  @SuppressWarnings("SystemExitOutsideMain") // The user has asked twice.
  public static StopControl stopControl() {
    RouteScope route = RouteScope.current();
    if (route != null) {
      return requireNonNull(route.run()).control();
    }
    StopControl control = new StopControl();
    AtomicLong firstNanos = new AtomicLong();
    JvmQuirks.onSignal(
        () -> {
          if (!firstNanos.compareAndSet(0, System.nanoTime())) {
            // GNU timeout signals a process and then its group, so that one wish to stop comes
            // twice.

            if (System.nanoTime() - firstNanos.get() < ECHO_NANOS) {
              return;
            }
            System.exit(Launcher.COULD_NOT_RUN);
          }
          control.cancel();
          Console.warn("stopping; signal again to quit at once");
        });
    return control;
  }

  /** Has {@code stop} called at a signal, or after this time. */
  public static StopControl stopping(@Nullable Duration exitAfter, Runnable stop) {
    StopControl control = stopControl();
    control.start(exitAfter, stop);
    return control;
  }
}
