package dev.hrrs.cli;

import dev.hrrs.api.NoTrafficException;
import dev.hrrs.api.internal.Text;
import dev.hrrs.api.internal.Units;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs a command, and turns whatever goes wrong into a line or two and an exit code. */
final class Launcher {
  static final int DONE = 0;
  static final int ANSWER_IS_NO = 1;
  static final int COULD_NOT_RUN = 2;

  private Launcher() {}

  static void launch(Object command, String[] arguments) {
    launch(command, List.of(), arguments);
  }

  @SuppressWarnings("SystemExitOutsideMain") // Every main method ends here.
  static void launch(Object command, List<Class<?>> subcommands, String[] arguments) {
    int code;
    try {
      code = commandLine(command, subcommands).execute(ArgumentFiles.expand(arguments));
    } catch (IOException unreadable) {
      code = fail(Text.cause(unreadable));
    } catch (OutOfMemoryError exhausted) {
      code = fail("out of memory; give Java more, such as with java -Xmx1g -jar ...");
    }
    System.out.flush();
    System.exit(code);
  }

  private static CommandLine commandLine(Object command, List<Class<?>> subcommands) {
    CommandLine commandLine = new CommandLine(command);
    subcommands.forEach(commandLine::addSubcommand);
    return commandLine
        // The original's flags, such as -th and -tp, would otherwise be read as -t with a value.
        .setPosixClusteredShortOptionsAllowed(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setSeparator("=")
        .setUsageHelpLongOptionsMaxWidth(24)
        .registerConverter(Duration.class, Flags.converter(Units::duration))
        .setParameterExceptionHandler(Launcher::badUsage)
        .setExecutionExceptionHandler((failure, line, parsed) -> failed(failure));
  }

  private static int badUsage(ParameterException problem, String[] arguments) {
    List<String> similar =
        problem instanceof UnmatchedArgumentException unmatched
            ? unmatched.getSuggestions()
            : List.of();
    Console.warn(Text.cause(problem).replaceFirst("^Error: ", ""));
    Console.warn(
        similar.isEmpty()
            ? "use --help to list the flags"
            : "did you mean "
                + String.join(" or ", similar.subList(0, Math.min(3, similar.size())))
                + "?");
    return COULD_NOT_RUN;
  }

  private static int failed(Exception failure) {
    LoggerFactory.getLogger(Launcher.class).debug("the command failed", failure);
    String cause = Text.cause(failure);
    if (cause.startsWith("standard output") && cause.endsWith("Broken pipe")) {
      // As after "| head": the reader has all that it wants.
      return DONE;
    }
    boolean expected =
        failure instanceof IOException || failure instanceof IllegalArgumentException;
    if (failure instanceof NoTrafficException) {
      Console.warn(cause);
      return ANSWER_IS_NO;
    }
    return fail(
        expected ? cause : "internal error: " + failure + "; -L dev.hrrs=debug shows where");
  }

  private static int fail(String message) {
    Console.warn(message);
    return COULD_NOT_RUN;
  }
}
