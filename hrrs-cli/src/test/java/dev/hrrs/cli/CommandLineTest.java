package dev.hrrs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.cli.internal.gor.GorArguments;
import dev.hrrs.cli.internal.gor.GorRoutes;
import dev.hrrs.cli.internal.process.Suggestions;
import dev.hrrs.testing.Docs;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

class CommandLineTest {
  private static final Pattern CALL =
      Pattern.compile(
          "(?:^|[|(]|sudo) *(?:hrrs |java -jar hrrs(-replayer|-distiller)?\\.jar )(.*)");
  private static final Pattern WORD = Pattern.compile("'[^']*'|\"[^\"]*\"|\\S+");

  static Set<String> commands() {
    return Hrrs.whole().getSubcommands().keySet();
  }

  private static CommandLine command(String name) {
    return Hrrs.whole().getSubcommands().get(name);
  }

  private static String help(String name) {
    return command(name).getUsageMessage(CommandLine.Help.Ansi.OFF);
  }

  @ParameterizedTest
  @MethodSource("commands")
  void helpFitsATerminalAndEndsWithExamples(String name) {
    assertThat(help(name).lines()).allMatch(line -> line.length() <= 80);
    assertThat(help(name)).containsPattern("\nExamples:\n(  .*\n)+\\z");
  }

  @Test
  void aFlagHasTheSameSpellingsAndValueEverywhere() {
    Map<String, Set<String>> shapes = new TreeMap<>();
    for (String name : commands()) {
      for (OptionSpec option : command(name).getCommandSpec().options()) {
        for (String spelling : option.names()) {
          shapes
              .computeIfAbsent(spelling, unused -> new TreeSet<>())
              .add(option.longestName() + " " + option.arity());
        }
      }
    }
    assertThat(shapes.entrySet())
        .hasSizeGreaterThan(100)
        .filteredOn(flag -> flag.getValue().size() > 1)
        .isEmpty();
  }

  static Stream<String> shownCalls() throws IOException {
    return Stream.concat(
            Docs.blocks("sh").stream(),
            commands().stream().map(name -> help(name).split("Examples:", -1)[1]))
        .flatMap(text -> text.replace("\\\n", " ").lines())
        .map(CALL::matcher)
        .filter(Matcher::find)
        .map(
            call ->
                (call.group(1) == null
                        ? ""
                        : call.group(1).equals("-replayer") ? "replay " : "distill ")
                    + call.group(2).replaceFirst(" +[#|>].*|\\)( +#.*)?$", ""));
  }

  @ParameterizedTest
  @MethodSource("shownCalls")
  void whatTheDocsAndTheHelpShowIsUnderstood(String call) throws IOException {
    String[] arguments =
        WORD.matcher(
                call.replace("$START", "2026-01-02T03:04:05Z")
                    .replaceAll("env:[A-Z_]+", "localhost:1"))
            .results()
            .map(word -> word.group().replaceAll("^['\"]|['\"]$", ""))
            .toArray(String[]::new);
    assertThat(Hrrs.whole().parseArgs(arguments).subcommand().commandSpec().name())
        .isEqualTo(arguments[0]);
    if (arguments[0].equals("gor")) {
      assertThat(
              new GorRoutes(new GorArguments(List.of(arguments).subList(1, arguments.length)))
                  .toYaml(false))
          .contains("input: ");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--traget,--target",
    "--sped=2,--speed",
    "-target,--target",
    "--LOOP,--loop",
    "--dryrun,--dry-run"
  })
  void aMistypedFlagGetsASuggestion(String typed, String meant) {
    assertThat(Suggestions.forMistyped(command("replay").getCommandSpec(), typed))
        .hasValue("did you mean " + meant + "?");
  }

  @ParameterizedTest
  @CsvSource({
    "\u2013i,-i",
    "\u2014target,--target",
    "--dry\u2011run,--dry-run",
    "--speed\u00a02,--speed"
  })
  void aPastedFlagGetsASuggestion(String pasted, String meant) {
    assertThat(
            Suggestions.forPasted(command("replay").getCommandSpec(), new String[] {pasted})
                .orElseThrow())
        .startsWith("did you mean " + meant + "?");
  }

  @ParameterizedTest
  @CsvSource({
    "hrrs replay --dry,--dry-run",
    "hrrs distill --format j,jsonl",
    "hrrs recording l,list"
  })
  void bashCompletes(String line, String word, @TempDir Path directory) throws Exception {
    Files.writeString(directory.resolve("hrrs.bash"), CompletionCommand.script());
    Program.Result result =
        Program.start(
                directory,
                Prerequisites.program("bash"),
                "-c",
                "source hrrs.bash; COMP_LINE=$0; COMP_WORDS=($0); COMP_CWORD=$((${#COMP_WORDS[@]} -"
                    + " 1)); _complete_hrrs; echo ${COMPREPLY[*]}",
                line)
            .await();
    assertThat(result.out()).isEqualTo(word + "\n");
  }

  private static String printed(String... arguments) {
    StringWriter out = new StringWriter();
    assertThat(Hrrs.whole().setOut(new PrintWriter(out)).execute(arguments)).isZero();
    return out.toString();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void helpIsShortAndHelpAllHasEveryFlag(String name) {
    assertThat(printed(name, "--help").lines()).hasSizeBetween(5, 55);
    assertThat(printed(name, "--help-all"))
        .contains(
            Stream.concat(
                    Stream.of("Examples:"),
                    command(name).getCommandSpec().options().stream().map(OptionSpec::longestName))
                .toList());
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandIsListedUnderATask(String name) {
    assertThat(printed("--help")).containsPattern(":\n(  .*\n)*  " + name + " ");
  }
}
