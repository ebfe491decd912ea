package dev.hrrs.cli.internal.options;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.cli.internal.process.LoggerLevels;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;

/** Help, version and logging, and the look of every help page. */
@Command(
    versionProvider = HelpOptions.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    optionListHeading = "%n",
    commandListHeading = "%nCommands:%n")
public final class HelpOptions {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Option(names = "--help-all", help = true, description = "Show every flag.")
  boolean all;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  @Option(
      names = {"-L", "--loggerLevelSpecs"},
      paramLabel = "SPECS",
      description = "Log levels (" + LoggerLevels.DEFAULT + ").")
  String loggerLevels = LoggerLevels.DEFAULT;

  public static String version() {
    return "hrrs "
        + requireNonNullElse(
            Version.class.getPackage().getImplementationVersion(), "(not packaged)");
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {version()};
    }
  }
}
