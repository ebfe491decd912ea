package dev.hrrs.cli;

import static java.util.Objects.requireNonNull;

import dev.hrrs.cli.internal.options.HelpOptions;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.cli.internal.process.Signals;
import dev.hrrs.cli.internal.routes.BrokerSettings;
import dev.hrrs.cli.internal.routes.ControlServer;
import dev.hrrs.cli.internal.routes.ControlSettings;
import dev.hrrs.cli.internal.routes.RoutableCommand;
import dev.hrrs.cli.internal.routes.RouteTotals;
import dev.hrrs.cli.internal.routes.RoutesFile;
import dev.hrrs.pipeline.spi.StopControl;
import dev.hrrs.pipeline.spi.route.Route;
import dev.hrrs.pipeline.spi.route.RouteSupervisor;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code hrrs run}. */
@Command(
    name = "run",
    description = "Run the routes of a file in one process, until it is stopped.",
    customSynopsis = "${COMMAND-FULL-NAME} FILE [--check]",
    footer = {
      "%nEach route is one command, distill unless it says otherwise. Its keys are that command's"
          + " long flags, with input and output for -i and -o.",
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} routes.yaml --check",
      "  ${COMMAND-FULL-NAME} /etc/hrrs/routes.d"
    })
final class RunCommand implements Callable<Integer> {
  static final Map<String, Supplier<RoutableCommand>> COMMANDS =
      Map.of(
          "distill",
          DistillCommand::new,
          "capture",
          CaptureCommand::new,
          "replay",
          ReplayCommand::new,
          "diff",
          DiffCommand::new,
          "proxy",
          ProxyCommand::new,
          "stub",
          StubCommand::new);

  @Parameters(paramLabel = "FILE", description = "A routes file in YAML, or a directory of them.")
  Path path = Path.of("");

  @Option(names = "--check", description = "Check it and print its graph, and start nothing.")
  boolean check;

  @Option(
      names = "--exit-after",
      paramLabel = "TIME",
      description = "End in good order after this long.")
  @Nullable Duration exitAfter;

  @Mixin HelpOptions help = new HelpOptions();

  @Override
  public Integer call() throws IOException {
    RoutesFile file = RoutesFile.read(path, COMMANDS);
    if (check) {
      Console.print(file.describe());
      return Launcher.DONE;
    }
    ControlSettings controlled = file.control();
    BrokerSettings brokered = file.broker();
    StopControl process = Signals.stopControl();
    RouteSupervisor routes =
        new RouteSupervisor(
            file.routes().values().stream()
                .map(route -> route.toRoute(controlled != null))
                .toList(),
            file.graph());
    try (ControlServer control =
            controlled == null ? null : new ControlServer(controlled, file, routes);
        Closeable broker = brokered == null ? null : brokered.start();
        routes) {
      routes.start(name -> requireNonNull(file.routes().get(name)).isEnabled(), process);
      if (control != null) {
        control.start();
      }
      Console.warn(
          routes.routes().stream()
                  .filter(route -> route.status().state() == Route.State.RUNNING)
                  .count()
              + " of "
              + file.routes().size()
              + " routes are running");
      process.start(exitAfter, () -> {});
      routes.await(process, control != null || broker != null);
    }
    return RouteTotals.report(routes.routes());
  }
}
