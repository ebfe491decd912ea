package dev.hrrs.system.compatibility;

import static dev.hrrs.system.compatibility.CompatibilityRules.OPTIONAL_VALUE;
import static dev.hrrs.system.compatibility.CompatibilityRules.REPEATABLE;
import static dev.hrrs.system.compatibility.CompatibilityRules.REQUIRED;

import dev.hrrs.cli.ExecutableCommands;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Reads the options and parameters of a command and of its subcommands. */
public final class FlagReader {
  private FlagReader() {}

  /** Called in a jar's own class loader, which shares only the JDK's types with the tests. */
  public static String readAsText(String jarName, String mainClass)
      throws ReflectiveOperationException {
    return BaselineFormat.format(read(jarName, ExecutableCommands.of(mainClass)));
  }

  static List<Declaration> read(String path, CommandLine command) {
    List<Declaration> members = new ArrayList<>();
    command.getCommandSpec().options().forEach(option -> members.addAll(describe(option)));
    for (PositionalParamSpec parameter : command.getCommandSpec().positionalParameters()) {
      members.addAll(describe("parameter " + (parameter.index().min() + 1), parameter, List.of()));
    }
    List<Declaration> commands = new ArrayList<>();
    commands.add(new Declaration("command " + path, List.of(), members));
    new TreeMap<>(command.getSubcommands())
        .forEach((name, subcommand) -> commands.addAll(read(path + " " + name, subcommand)));
    return commands;
  }

  private static List<Declaration> describe(OptionSpec option) {
    List<String> traits = new ArrayList<>(List.of(option.arity().max() == 0 ? "switch" : "value"));
    if (option.arity().min() == 0 && option.arity().max() > 0) {
      traits.add(OPTIONAL_VALUE);
    }
    List<Declaration> declarations = new ArrayList<>();
    for (String name : option.names()) {
      declarations.addAll(describe("option " + name, option, traits));
      // A short name that passed to another option would otherwise look unchanged.
      for (String other : option.names()) {
        if (name.compareTo(other) > 0) {
          declarations.add(Declaration.of("option " + name + " as an alias of " + other));
        }
      }
    }
    return declarations;
  }

  private static List<Declaration> describe(String name, ArgSpec argument, List<String> ownTraits) {
    List<String> traits = new ArrayList<>(ownTraits);
    if (argument.arity().min() > 1) {
      traits.add("at least " + argument.arity().min() + " values");
    }
    if (!argument.splitRegex().isEmpty()) {
      traits.add("split at " + argument.splitRegex());
    }
    if (argument.isMultiValue()) {
      traits.add(REPEATABLE);
    }
    if (argument.required()) {
      traits.add(REQUIRED);
    }
    List<Declaration> declarations = new ArrayList<>(List.of(Declaration.of(name, traits)));
    if (argument.completionCandidates() != null) {
      for (String choice : argument.completionCandidates()) {
        declarations.add(
            Declaration.of(name + " with the value " + choice.toLowerCase(Locale.ROOT)));
      }
    }
    return declarations;
  }
}
