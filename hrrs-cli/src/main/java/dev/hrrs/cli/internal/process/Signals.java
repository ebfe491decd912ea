package dev.hrrs.cli.internal.process;

import dev.hrrs.pipeline.spi.StopControl;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Ends a run in good order at the first signal, and at once at the second. */
public final class Signals {
  private Signals() {}

  @SuppressWarnings("SystemExitOutsideMain") // The user has asked twice.
  public static StopControl stopControl() {
    StopControl control = new StopControl();
    JvmQuirks.onSignal(
        () -> {
          if (control.wasCancelled()) {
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
