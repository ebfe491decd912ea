package dev.hrrs.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The entry point of {@code hrrs.jar}. */
@Command(
    name = "hrrs",
    description = "Record, clean and replay HTTP traffic.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "%nExamples:",
      "  hrrs distill -i traffic.csv -s clean.js -o clean.csv.gz",
      "  hrrs replay -i clean.csv.gz --target http://localhost:8080"
    })
public final class Hrrs {
  private static final List<Class<?>> COMMANDS =
      List.of(
          CaptureCommand.class,
          DistillCommand.class,
          ReplayCommand.class,
          ReportCommand.class,
          DiffCommand.class,
          ProxyCommand.class,
          InspectCommand.class,
          RecordingCommand.class);

  @Mixin HelpOptions help = new HelpOptions();

  private Hrrs() {}

  public static void main(String[] arguments) {
    // Reading the flags of every command would take a good part of a short run.
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(
                command ->
                    arguments.length > 0
                        && command.getAnnotation(Command.class).name().equals(arguments[0]))
            .toList();
    Launcher.launch(new Hrrs(), named.isEmpty() ? COMMANDS : named, arguments);
  }
}
