package dev.hrrs.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The entry point of {@code hrrs.jar}. */
@Command(
    name = "hrrs",
    description = "Record, clean and replay HTTP traffic.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      CaptureCommand.class,
      DistillCommand.class,
      ReplayCommand.class,
      ReportCommand.class,
      InspectCommand.class
    },
    footer = {
      "%nExamples:",
      "  hrrs distill -i traffic.csv -s clean.js -o clean.csv.gz",
      "  hrrs replay -i clean.csv.gz --target http://localhost:8080"
    })
public final class Hrrs {
  @Mixin HelpOptions help = new HelpOptions();

  private Hrrs() {}

  public static void main(String[] arguments) {
    Launcher.launch(new Hrrs(), arguments);
  }
}
