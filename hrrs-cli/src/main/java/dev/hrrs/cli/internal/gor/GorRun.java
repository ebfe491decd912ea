package dev.hrrs.cli.internal.gor;

import static java.util.Objects.requireNonNull;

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
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Supplier;

/**
 * Runs the routes to GoReplay's rules: the process ends with its inputs, with any output, or when
 * an input fails. An output that fails while it runs is started again.
 */
public final class GorRun {
  private final GorArguments arguments;
  private final RoutesFile file;
  private final Duration exitAfter;
  private final long statsMillis;
  private volatile boolean failed;

  /** Refuses what cannot be run, and starts nothing. */
  public GorRun(
      GorArguments arguments, GorRoutes routes, Map<String, Supplier<RoutableCommand>> commands)
      throws IOException {
    this.arguments = arguments;
    exitAfter = arguments.duration("exit-after");
    statsMillis = Math.max(1, arguments.number("output-http-stats-ms", 5000));
    try {
      file = RoutesFile.parse(Path.of("gor"), routes.toYaml(true), commands);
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
    Map<String, Route> routes = new LinkedHashMap<>();
    file.routes()
        .forEach(
            (name, definition) ->
                routes.put(
                    name,
                    definition.toRoute(
                        false,
                        command ->
                            run ->
                                supervise(
                                    name,
                                    requireNonNull(routes.get(name)),
                                    command,
                                    run,
                                    process))));
    routes.forEach((name, route) -> watch(name.replaceFirst("-\\d+$", ""), route, clock));
    try (RouteSupervisor supervisor =
        new RouteSupervisor(List.copyOf(routes.values()), file.graph())) {
      supervisor.start(name -> true, process);
      process.start(exitAfter.isZero() ? null : exitAfter, () -> {});
      supervisor.await(process, false);
    } finally {
      clock.shutdownNow();
    }
    // GoReplay has no verdict, so a target's errors are in the summary and not in the exit code.
    return RouteTotals.report(List.copyOf(routes.values())) == Launcher.COULD_NOT_RUN || failed
        ? Launcher.COULD_NOT_RUN
        : Launcher.DONE;
  }

  private int supervise(
      String name, Route route, RouteRun.Command command, RouteRun run, StopControl process)
      throws Exception {
    try {
      int code = command.run(run);
      if ((name.startsWith("output-file") && arguments.size("output-file-max-size-limit", 0) > 0)
          || name.equals("output-stdout")) {
        process.expire();
      }
      return code;
    } catch (Exception failure) {
      // An input that started again would send its records twice.
      Route.Status status = route.status();
      if (!name.startsWith("output-")
          || (status.state() == Route.State.STARTING && status.restarts() == 0)) {
        route.disable();
        process.expire();
      }
      failed = true;
      throw failure;
    }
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
