package dev.hrrs.system.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Shows which changes to commands the guard refuses, and which it allows. */
class FlagChangesTest {
  static Stream<Arguments> breakingChanges() {
    return Stream.of(
        arguments(
            "option --in is gone",
            command(value("--in").build()),
            command(value("--input").build())),
        arguments(
            "option -i is gone",
            command(value("-i", "--in").build()),
            command(value("--in").build())),
        arguments(
            "option -i as an alias of --in is gone",
            command(value("-i", "--in").build()),
            command(value("--in").build(), value("-i", "--id").build())),
        arguments(
            "option --in lost 'switch', gained 'value'",
            command(OptionSpec.builder("--in").build()),
            command(value("--in").build())),
        arguments(
            "option --in lost 'value', gained 'switch'",
            command(value("--in").build()),
            command(OptionSpec.builder("--in").build())),
        arguments(
            "option --in lost 'optional value'",
            command(value("--in").arity("0..1").build()),
            command(value("--in").build())),
        arguments(
            "option --in lost 'repeatable'",
            command(repeatable("--in").build()),
            command(value("--in").build())),
        arguments(
            "option --in gained 'split at ,'",
            command(repeatable("--in").build()),
            command(repeatable("--in").splitRegex(",").build())),
        arguments(
            "option --in gained 'required'",
            command(value("--in").build()),
            command(value("--in").required(true).build())),
        arguments(
            "option --in is new and required",
            command(),
            command(value("--in").required(true).build())),
        arguments(
            "option --in with the value b is gone",
            command(value("--in").completionCandidates(List.of("a", "b")).build()),
            command(value("--in").completionCandidates(List.of("a")).build())),
        arguments("parameter 1 is gone", command(parameter(false).build()), command()),
        arguments(
            "parameter 1 gained 'required'",
            command(parameter(false).build()),
            command(parameter(true).build())),
        arguments("parameter 1 is new and required", command(), command(parameter(true).build())),
        arguments(
            "parameter 1 lost 'repeatable'",
            command(parameter(true).type(String[].class).build()),
            command(parameter(true).build())));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("breakingChanges")
  void aBreakIsNamed(String message, CommandSpec before, CommandSpec after) {
    assertThat(breaks(before, after)).contains("command tool: " + message);
  }

  @Test
  void subcommandsAreCheckedAtAnyDepth() {
    CommandSpec before =
        command()
            .addSubcommand("a", command().addSubcommand("b", command(value("--in").build())))
            .addSubcommand("c", command());
    CommandSpec after = command().addSubcommand("a", command().addSubcommand("b", command()));
    assertThat(breaks(before, after))
        .containsExactly("command tool a b: option --in is gone", "command tool c is gone");
  }

  @Test
  void aRenamedSubcommandMayKeepItsNameAsAnAlias() {
    assertThat(
            breaks(
                command().addSubcommand("old", command()),
                command().addSubcommand("new", command().aliases("old"))))
        .isEmpty();
  }

  @Test
  void additionsAndLiftedRestrictionsPass() {
    CommandSpec before = command(value("-i", "--in").required(true).build());
    CommandSpec after =
        command(
                repeatable("-i", "--in", "--input").build(),
                value("--out").build(),
                parameter(false).build())
            .addSubcommand("more", command(value("--id").required(true).build()));
    assertThat(breaks(before, after)).isEmpty();
  }

  private static List<String> breaks(CommandSpec before, CommandSpec after) {
    String baseline = BaselineFormat.format(FlagReader.read("tool", new CommandLine(before)));
    return CompatibilityRules.breaks(
        BaselineFormat.parse(baseline), FlagReader.read("tool", new CommandLine(after)));
  }

  private static CommandSpec command(ArgSpec... arguments) {
    CommandSpec command = CommandSpec.create();
    Stream.of(arguments).forEach(command::add);
    return command;
  }

  private static OptionSpec.Builder value(String... names) {
    return OptionSpec.builder(names).type(String.class);
  }

  private static OptionSpec.Builder repeatable(String... names) {
    return OptionSpec.builder(names).type(String[].class);
  }

  private static PositionalParamSpec.Builder parameter(boolean required) {
    return PositionalParamSpec.builder()
        .index("0")
        .arity(required ? "1" : "0..1")
        .required(required);
  }
}
