package dev.hrrs.cli.internal.routes;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.pipeline.spi.route.Route;
import java.util.List;

/** Sums up the routes of a process that has ended. */
public final class RouteTotals {
  private RouteTotals() {}

  /** Returns the worst of the routes' own exit codes. */
  public static int report(List<Route> routes) {
    int code = Launcher.DONE;
    for (Route route : routes) {
      Route.Status status = route.status();
      if (route.hasMoreToTell()) {
        Console.warn(
            status.name()
                + ": in all, "
                + status.accounting().describe("delivered")
                + (status.restarts() == 0 ? "" : "; restarts: " + status.restarts()));
      }
      code =
          Math.max(
              code,
              status.state() == Route.State.FAILED
                  ? Launcher.COULD_NOT_RUN
                  : requireNonNullElse(status.exitCode(), Launcher.DONE));
    }
    return code;
  }
}
