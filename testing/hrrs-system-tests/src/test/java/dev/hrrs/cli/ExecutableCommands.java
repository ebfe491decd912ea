package dev.hrrs.cli;

import dev.hrrs.cli.internal.process.Launcher;
import java.util.List;
import picocli.CommandLine;

/** Gives the compatibility tests the commands, which are package-private. */
public final class ExecutableCommands {
  private ExecutableCommands() {}

  /** The command line that a jar's main class parses. */
  public static CommandLine of(String mainClass) throws ReflectiveOperationException {
    // Only hrrs.jar holds the libraries that loading every command takes.
    if (mainClass.equals("dev.hrrs.cli.Hrrs")) {
      return Hrrs.whole();
    }
    return Launcher.commandLine(
        Class.forName(mainClass).getDeclaredConstructor().newInstance(), List.of());
  }
}
