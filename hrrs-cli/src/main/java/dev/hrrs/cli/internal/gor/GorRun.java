package dev.hrrs.cli.internal.gor;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.NoTrafficException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.cli.internal.process.Signals;
import dev.hrrs.cli.internal.routes.RoutableCommand;
import dev.hrrs.cli.internal.routes.RouteTotals;
import dev.hrrs.cli.internal.routes.RoutesFile;
import dev.hrrs.pipeline.spi.StopControl;
import dev.hrrs.pipeline.spi.route.Route;
import dev.hrrs.pipeline.spi.route.RouteRun;
import dev.hrrs.pipeline.spi.route.RouteSupervisor;
import dev.hrrs.streams.spi.Threads;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Runs the routes to GoReplay's rules: the process ends with its inputs, with an output that wants
 * no more, or at a failure. Only a store or a socket that fails on the way is started again.
 */
public final class GorRun {
  /** How long after a stop a receiver that is away is still tried. */
  private static final long GRACE_MILLIS = 5000;

  private final GorArguments arguments;
  private final RoutesFile file;
  private final Duration exitAfter;
  private final long statsMillis;
  private final Map<String, Route> routes = new LinkedHashMap<>();
  private volatile boolean failed;

  /** Refuses what cannot be run, and starts nothing. */
  public GorRun(
      GorArguments arguments, GorRoutes planned, Map<String, Supplier<RoutableCommand>> commands)
      throws IOException {
    this.arguments = arguments;
    exitAfter = arguments.duration("exit-after");
    statsMillis = Math.max(1, arguments.number("output-http-stats-ms", 5000));
    try {
      file = RoutesFile.parse(Path.of("gor"), planned.toYaml(true), commands);
    } catch (IllegalArgumentException refused) {
      // The lines are those of a file that nobody has seen.
      throw new IllegalArgumentException(
          Text.cause(refused)
              .replaceFirst("^gor:\\d+: (route )?", "")
              .replaceAll("gor:\\d+", "another input or output"),
          refused);
    }
  }

  public int run() {
    if (file.routes().containsKey("output-stdout")) {
      Console.leaveOutputToRecords();
    }
    StopControl process = Signals.stopControl();
    ScheduledExecutorService clock =
        Executors.newSingleThreadScheduledExecutor(Threads.named("hrrs-stats"));
    file.routes()
        .forEach(
            (name, definition) ->
                routes.put(
                    name,
                    definition.toRoute(
                        false, command -> run -> supervise(name, command, run, process))));
    routes.forEach((name, route) -> watch(name.replaceFirst("-\\d+$", ""), route, clock));
    try (RouteSupervisor supervisor =
        new RouteSupervisor(List.copyOf(routes.values()), file.graph())) {
      supervisor.start(name -> true, process);
      process.start(exitAfter.isZero() ? null : exitAfter, () -> {});
      supervisor.await(process, false);
      Future<?> unused =
          clock.scheduleWithFixedDelay(
              this::giveUpOnReceivers, GRACE_MILLIS, GRACE_MILLIS / 10, TimeUnit.MILLISECONDS);
    } finally {
      clock.shutdownNow();
    }
    // GoReplay has no verdict, so a target's errors are in the summary and not in the exit code.
    return RouteTotals.report(List.copyOf(routes.values())) == Launcher.COULD_NOT_RUN || failed
        ? Launcher.COULD_NOT_RUN
        : Launcher.DONE;
  }

  private int supervise(String name, RouteRun.Command command, RouteRun run, StopControl process)
      throws Exception {
    try {
      int code = command.run(run);
      // It has ended before its senders, as at its size limit or a closed pipe.
      if (name.startsWith("output-")
          && routes.values().stream()
              .map(Route::status)
              .anyMatch(
                  other ->
                      !other.name().startsWith("output-")
                          && other.state() == Route.State.RUNNING)) {
        process.expire();
      }
      return code;
    } catch (NoTrafficException quiet) {
      Console.warn(name + ": " + Text.cause(quiet));
      return Launcher.DONE;
    } catch (Exception failure) {
      Route route = requireNonNull(routes.get(name));
      // An input that started again would send its records twice.
      Route.Status status = route.status();
      if (!name.matches("output-(file|tcp|ws|kafka).*")
          || (status.state() == Route.State.STARTING && status.restarts() == 0)) {
        route.disable();
        process.expire();
      }
      failed = true;
      throw failure;
    }
  }

  private void giveUpOnReceivers() {
    routes.forEach(
        (name, route) -> {
          if (name.matches("output-(tcp|ws|kafka).*")) {
            route.interrupt();
          }
        });
  }

  private void watch(String kind, Route route, ScheduledExecutorService clock) {
    if (arguments.isOn("stats") && arguments.isOn(kind + "-stats") && kind.startsWith("output-")) {
      QueueStats stats =
          new QueueStats(kind.replace('-', '_'), kind.equals("output-http") ? statsMillis : 5000);
      route.watchQueue(stats);
      stats.start(clock);
    }
  }
}
