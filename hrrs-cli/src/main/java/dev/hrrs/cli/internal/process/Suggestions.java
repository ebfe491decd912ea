package dev.hrrs.cli.internal.process;

import dev.hrrs.api.spi.Text;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import picocli.CommandLine.Model.CommandSpec;

/** Guesses what a word that is no flag or command was meant to be. */
public final class Suggestions {
  /** What word processors and web pages make of hyphens and spaces. */
  private static final Pattern TYPESET =
      Pattern.compile("[\\u00ad\\u2010-\\u2015\\u2212\\ufe58\\ufe63\\uff0d\\ufffd]+");

  private static final Pattern INVISIBLE = Pattern.compile("[\\u00a0\\u200b\\u2060\\ufeff]");
  private static final int MOST = 3;

  private Suggestions() {}

  /** The hint for the first word that would be a flag, had it been typed and not pasted. */
  public static Optional<String> forPasted(CommandSpec command, String[] arguments) {
    for (String argument : arguments) {
      String word = argument.split("=", 2)[0];
      String typed =
          TYPESET
              .matcher(INVISIBLE.matcher(word).replaceAll(" ").strip())
              .replaceAll("-")
              .split(" ", 2)[0];
      if (!typed.equals(word) && typed.startsWith("-")) {
        Optional<String> flag =
            command.optionsMap().keySet().stream()
                .filter(name -> bare(name).equals(bare(typed)))
                .findFirst();
        if (flag.isPresent()) {
          return Optional.of(
              "did you mean "
                  + flag.get()
                  + "? "
                  + Text.quote(word)
                  + " has a dash or a space from a web page; type it again");
        }
      }
    }
    return Optional.empty();
  }

  public static Optional<String> forMistyped(CommandSpec command, String argument) {
    if (command.optionsMap().containsKey("-i")
        && !argument.startsWith("-")
        && new File(argument).exists()) {
      return Optional.of("give each input its own -i, or quote the glob");
    }
    String word =
        bare(TYPESET.matcher(argument.split("=", 2)[0]).replaceAll("-")).toLowerCase(Locale.ROOT);
    Set<String> names =
        argument.matches("\\w.*") ? command.subcommands().keySet() : command.optionsMap().keySet();
    Map<Integer, List<String>> byDistance = new TreeMap<>();
    for (String name : names) {
      String known = bare(name).toLowerCase(Locale.ROOT);
      int edits = edits(word, known);
      if (edits <= Math.min(3, word.length() / 3)) {
        byDistance.computeIfAbsent(edits, unused -> new ArrayList<>()).add(name);
      } else if (word.length() > 3
          && known.length() > 3
          && (known.contains(word) || word.startsWith(known))) {
        byDistance.computeIfAbsent(Integer.MAX_VALUE, unused -> new ArrayList<>()).add(name);
      }
    }
    return byDistance.values().stream()
        .findFirst()
        .map(
            nearest ->
                "did you mean "
                    + nearest.stream().limit(MOST).collect(Collectors.joining(" or "))
                    + "?");
  }

  private static String bare(String flag) {
    return flag.replaceFirst("^-+", "");
  }

  /**
   * Letters added, dropped, changed or swapped. The parser's own guess goes by the first two
   * letters alone.
   */
  private static int edits(String from, String to) {
    int[][] cost = new int[from.length() + 1][to.length() + 1];
    for (int i = 0; i <= from.length(); i++) {
      for (int j = 0; j <= to.length(); j++) {
        cost[i][j] =
            i == 0 || j == 0
                ? i + j
                : Math.min(
                    Math.min(cost[i - 1][j], cost[i][j - 1]) + 1,
                    cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1));
        if (i > 1
            && j > 1
            && from.charAt(i - 1) == to.charAt(j - 2)
            && from.charAt(i - 2) == to.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[from.length()][to.length()];
  }
}
