package dev.hrrs.cli;

import dev.hrrs.cli.internal.options.HelpOptions;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code hrrs completion}. */
@Command(
    name = "completion",
    description = "Print a script that completes commands and flags in bash and zsh.",
    customSynopsis = "${COMMAND-FULL-NAME}",
    footer = {"%nExamples:", "  source <(hrrs completion)"})
final class CompletionCommand implements Callable<Integer> {
  @Mixin HelpOptions help = new HelpOptions();

  @Override
  public Integer call() {
    Console.print(script());
    return Launcher.DONE;
  }

  /** Locations are text to picocli, whose script would keep bash from offering files for them. */
  static String script() {
    return AutoComplete.bash("hrrs", Hrrs.whole()).replaceAll(".*compopt \\+o default\n", "");
  }

  static final class Actions implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return List.of("start", "stop", "list").iterator();
    }
  }
}
