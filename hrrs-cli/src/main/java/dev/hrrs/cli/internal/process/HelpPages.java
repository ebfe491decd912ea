package dev.hrrs.cli.internal.process;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Makes {@code --help} short enough to read. */
public final class HelpPages {
  /** A command whose subcommands are listed by task. */
  public interface Grouped {
    /** The names under each heading, in order. */
    Map<String, List<String>> groups();
  }

  private HelpPages() {}

  /** Has only the common flags listed, if the command names any. */
  static void shorten(CommandLine command) {
    CommonFlags common = command.getCommand().getClass().getAnnotation(CommonFlags.class);
    // The jars of one command stand in for the original's, whose users look for their flags there.
    if (common != null && command.getParent() != null) {
      List<OptionSpec> flags =
          Stream.of((common.value() + " --help-all").split(" ", -1))
              .map(name -> requireNonNull(command.getCommandSpec().optionsMap().get(name), name))
              .toList();
      command
          .getHelpSectionMap()
          .put(
              UsageMessageSpec.SECTION_KEY_OPTION_LIST,
              help ->
                  help.optionListExcludingGroups(
                      flags, help.createDefaultLayout(), null, help.parameterLabelRenderer()));
    }
  }

  static void group(CommandLine command) {
    if (command.getCommand() instanceof Grouped grouped) {
      command.getHelpSectionMap().remove(UsageMessageSpec.SECTION_KEY_COMMAND_LIST_HEADING);
      command
          .getHelpSectionMap()
          .put(
              UsageMessageSpec.SECTION_KEY_COMMAND_LIST,
              help -> {
                StringBuilder text = new StringBuilder();
                grouped
                    .groups()
                    .forEach(
                        (task, names) -> {
                          Map<String, String> rows = new LinkedHashMap<>();
                          names.stream()
                              .filter(command.getSubcommands()::containsKey)
                              .forEach(
                                  name ->
                                      rows.put(
                                          String.format(Locale.ROOT, "%-10s", name),
                                          requireNonNull(command.getSubcommands().get(name))
                                              .getCommandSpec()
                                              .usageMessage()
                                              .description()[0]));
                          text.append(help.createHeading("%n%s:%n", task))
                              .append(help.createTextTable(rows));
                        });
                return text.toString();
              });
    }
  }
}
