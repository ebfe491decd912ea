package dev.hrrs.cli;

import dev.hrrs.cli.internal.options.HelpOptions;
import dev.hrrs.cli.internal.process.HelpPages;
import dev.hrrs.cli.internal.process.Launcher;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;

/** The entry point of {@code hrrs.jar}. */
@Command(
    name = "hrrs",
    description = "Record, clean and replay HTTP traffic.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "%nEach command has its own --help, and --help-all for every flag.",
      "%nExamples:",
      "  hrrs distill -i traffic.csv -s clean.js -o clean.csv.gz",
      "  hrrs replay -i clean.csv.gz --target http://localhost:8080"
    })
public final class Hrrs implements HelpPages.Grouped {
  private static final List<Class<?>> COMMANDS =
      List.of(
          CaptureCommand.class,
          DistillCommand.class,
          ReplayCommand.class,
          ReportCommand.class,
          DiffCommand.class,
          ProxyCommand.class,
          StubCommand.class,
          RunCommand.class,
          GorCommand.class,
          InspectCommand.class,
          RecordingCommand.class,
          CompletionCommand.class);

  @Mixin HelpOptions help = new HelpOptions();

  private Hrrs() {}

  public static void main(String[] arguments) {
    // Reading the flags of every command would take a good part of a short run.
    String first = arguments.length == 0 ? "--help" : arguments[0];
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(command -> command.getAnnotation(Command.class).name().equals(first))
            .toList();
    Launcher.launch(
        new Hrrs(),
        !named.isEmpty()
            ? named
            : List.of("-h", "--help", "--help-all", "--version").contains(first)
                ? COMMANDS.stream().map(Hrrs::outline).toList()
                : COMMANDS,
        arguments);
  }

  @Override
  public Map<String, List<String>> groups() {
    Map<String, List<String>> groups = new LinkedHashMap<>();
    groups.put("Record", List.of("proxy", "capture", "recording"));
    groups.put("Look and clean", List.of("inspect", "distill"));
    groups.put("Test a service", List.of("replay", "diff", "stub", "report"));
    groups.put("Route messages", List.of("run", "gor"));
    groups.put("Set up", List.of("completion"));
    return groups;
  }

  private static CommandSpec outline(Class<?> command) {
    Command described = command.getAnnotation(Command.class);
    CommandSpec outline = CommandSpec.create().name(described.name());
    outline.usageMessage().description(described.description());
    return outline;
  }

  /** Every command, with all of its flags. */
  static CommandLine whole() {
    return Launcher.commandLine(new Hrrs(), COMMANDS);
  }
}
