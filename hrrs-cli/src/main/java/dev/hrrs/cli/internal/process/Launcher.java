package dev.hrrs.cli.internal.process;

import dev.hrrs.api.NoTrafficException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.options.FlagValues;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs a command, and turns whatever goes wrong into a line or two and an exit code. */
public final class Launcher {
  public static final int DONE = 0;
  public static final int ANSWER_IS_NO = 1;
  public static final int COULD_NOT_RUN = 2;

  private Launcher() {}

  public static void launch(Object command, String[] arguments) {
    launch(command, List.of(), arguments);
  }

  @SuppressWarnings("SystemExitOutsideMain") // Every main method ends here.
  public static void launch(Object command, List<?> subcommands, String[] arguments) {
    int code;
    JvmQuirks.skipLeakDetection();
    try {
      StringWriter help = new StringWriter();
      code =
          commandLine(command, subcommands)
              .setOut(new PrintWriter(help))
              .execute(ArgumentFiles.expand(arguments));
      Console.print(help.toString());
    } catch (IOException unreadable) {
      code = fail(Text.cause(unreadable));
    } catch (OutOfMemoryError exhausted) {
      code = fail(Text.cause(exhausted));
    }
    String unprinted = Console.printFailure();
    if (unprinted != null && !isClosedPipe(unprinted)) {
      code = fail("standard output: cannot write: " + unprinted);
    }
    System.out.flush();
    System.exit(code);
  }

  public static CommandLine commandLine(Object command, List<?> subcommands) {
    CommandLine commandLine = new CommandLine(command);
    subcommands.forEach(commandLine::addSubcommand);
    HelpPages.group(commandLine);
    return commandLine
        // The original's flags, such as -th and -tp, would otherwise be read as -t with a value.
        .setPosixClusteredShortOptionsAllowed(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setSeparator("=")
        .setUsageHelpLongOptionsMaxWidth(24)
        .registerConverter(Duration.class, FlagValues.converter(Units::duration))
        .setExecutionStrategy(Launcher::execute)
        .setParameterExceptionHandler(Launcher::badUsage)
        .setExecutionExceptionHandler((failure, line, parsed) -> failed(failure));
  }

  private static int badUsage(ParameterException problem, String[] arguments) {
    CommandLine command = problem.getCommandLine();
    CommandSpec spec = command.getCommandSpec();
    // A mistyped flag is the cause of whatever else is missing.
    List<String> unknown =
        problem instanceof UnmatchedArgumentException unmatched
            ? unmatched.getUnmatched()
            : command.getUnmatchedArguments();
    Console.warn(
        unknown.isEmpty()
            ? Text.cause(problem).replaceFirst("^Error: ", "")
            : Text.quote(unknown.get(0))
                + " is not a "
                + (spec.subcommands().isEmpty() || unknown.get(0).startsWith("-")
                    ? "flag"
                    : "command")
                + " of "
                + spec.qualifiedName());
    Console.warn(
        Suggestions.forPasted(spec, arguments)
            .or(
                () ->
                    unknown.stream()
                        .findFirst()
                        .flatMap(word -> Suggestions.forMistyped(spec, word)))
            .orElse(
                "use --help to list the " + (spec.subcommands().isEmpty() ? "flags" : "commands")));
    return COULD_NOT_RUN;
  }

  private static int execute(ParseResult parsed) {
    String levels = LoggerLevels.DEFAULT;
    for (ParseResult level = parsed; level != null; level = level.subcommand()) {
      CommandLine command = level.commandSpec().commandLine();
      if (level.hasMatchedOption("--help-all")) {
        command.usage(command.getOut());
        return DONE;
      }
      if (level.isUsageHelpRequested()) {
        HelpPages.shorten(command);
      }
      levels = level.matchedOptionValue("-L", levels);
      // A command that takes files would take a pasted flag for one.
      for (PositionalParamSpec files : level.matchedPositionals()) {
        String[] words = files.originalStringValues().toArray(String[]::new);
        if (Suggestions.forPasted(level.commandSpec(), words).isPresent()) {
          throw new ParameterException(
              level.commandSpec().commandLine(), "a flag was not recognized");
        }
      }
    }
    try {
      LoggerLevels.apply(levels);
    } catch (IllegalArgumentException invalid) {
      return fail(Text.cause(invalid));
    }
    return new CommandLine.RunLast().execute(parsed);
  }

  /** As after "| head": the reader has all that it wants. */
  public static boolean isClosedPipe(String cause) {
    return cause.endsWith("Broken pipe");
  }

  private static int failed(Exception failure) {
    LoggerFactory.getLogger(Launcher.class).debug("the command failed", failure);
    String cause = Text.cause(failure);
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
