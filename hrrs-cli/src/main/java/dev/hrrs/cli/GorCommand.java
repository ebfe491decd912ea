package dev.hrrs.cli;

import static java.util.Objects.requireNonNull;

import dev.hrrs.cli.internal.gor.GorArguments;
import dev.hrrs.cli.internal.gor.GorFlags;
import dev.hrrs.cli.internal.gor.GorRoutes;
import dev.hrrs.cli.internal.gor.GorRun;
import dev.hrrs.cli.internal.options.HelpOptions;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.cli.internal.process.LoggerLevels;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Stack;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code hrrs gor}. It reads its own flags, since Go's rules differ from our parser's. */
@Command(
    name = "gor",
    description = "Run a command line of GoReplay's as it is.",
    customSynopsis = "${COMMAND-FULL-NAME} GOREPLAY-FLAGS [--print-routes]",
    preprocessor = GorCommand.AllWords.class,
    footer = {
      "%nInputs:  --input-raw, -file, -tcp, -http, -dummy, -kafka-host",
      "Outputs: --output-http, -file, -stdout, -null, -tcp, -ws, -binary, -kafka-host",
      "Each may end in '|10', for 10 a second, or '|10%%'. --print-routes shows the routes that"
          + " they become, and runs nothing. --help-all lists every flag.",
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} --input-raw :8080 --output-file requests.gor",
      "  ${COMMAND-FULL-NAME} --input-file 'requests_*.gor|200%%' --output-http staging"
    })
final class GorCommand implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;

  private final List<String> words = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    GorArguments arguments = new GorArguments(words);
    if (arguments.isOn("version")) {
      Console.print(HelpOptions.version() + "\n");
      return Launcher.DONE;
    }
    if (arguments.isOn("help") || arguments.isOn("h") || arguments.isOn("help-all")) {
      CommandLine command = requireNonNull(spec).commandLine();
      command
          .getOut()
          .print(
              command.getUsageMessage() + (arguments.isOn("help-all") ? GorFlags.describe() : ""));
      return Launcher.DONE;
    }
    if (arguments.isVerbose()) {
      LoggerLevels.apply(LoggerLevels.DEFAULT + ",dev.hrrs=debug");
    }
    GorRoutes routes = new GorRoutes(arguments);
    GorRun run = new GorRun(arguments, routes, RunCommand.COMMANDS);
    routes.notices().forEach(Console::warn);
    if (arguments.isOn("print-routes")) {
      Console.print(routes.toYaml(false));
      return Launcher.DONE;
    }
    return run.run();
  }

  static final class AllWords implements IParameterPreprocessor {
    @Override
    @SuppressWarnings("JdkObsolete") // The parser's own type.
    public boolean preprocess(
        Stack<String> rest,
        CommandSpec command,
        @Nullable ArgSpec unused,
        Map<String, Object> state) {
      while (!rest.isEmpty()) {
        ((GorCommand) command.userObject()).words.add(rest.pop());
      }
      return true;
    }
  }
}
