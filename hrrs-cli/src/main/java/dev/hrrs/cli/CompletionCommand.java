package dev.hrrs.cli;

import java.util.concurrent.Callable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code hrrs completion}. */
@Command(
    name = "completion",
    description = "Print a script that completes commands and flags in bash and zsh.",
    customSynopsis = "${COMMAND-FULL-NAME}",
    footer = {
      "%nExamples:",
      "  alias hrrs='java -jar /opt/hrrs.jar'",
      "  source <(hrrs completion)"
    })
final class CompletionCommand implements Callable<Integer> {
  @Mixin HelpOptions help = new HelpOptions();

  @Override
  public Integer call() {
    Console.print(AutoComplete.bash("hrrs", Hrrs.whole()));
    return Launcher.DONE;
  }
}
