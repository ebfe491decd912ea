package dev.hrrs.cli.internal.process;

import dev.hrrs.records.spi.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Expands {@code @file}. The parser's own way trips over byte order marks and UTF-16, and over a
 * file that is missing.
 */
final class ArgumentFiles {
  private static final Pattern WORD =
      Pattern.compile("#.*|(?:\"[^\"]*+\"|'[^']*+'|[^\\s\"'])++|(\\S)");
  private static final Pattern QUOTED = Pattern.compile("\"([^\"]*)\"|'([^']*)'");

  private ArgumentFiles() {}

  static String[] expand(String[] arguments) throws IOException {
    List<String> expanded = new ArrayList<>();
    for (String argument : arguments) {
      if (argument.startsWith("@@")) {
        expanded.add(argument.substring(1));
      } else if (argument.startsWith("@") && argument.length() > 1) {
        read(Path.of(argument.substring(1)), expanded);
      } else {
        expanded.add(argument);
      }
    }
    return expanded.toArray(String[]::new);
  }

  /** Backslashes stand for themselves, since they belong to regexes and to paths on Windows. */
  private static void read(Path file, List<String> into) throws IOException {
    List<String> lines = TextFiles.read(file).lines().toList();
    for (int line = 0; line < lines.size(); line++) {
      for (Matcher word = WORD.matcher(lines.get(line)); word.find(); ) {
        if (word.group(1) != null) {
          throw new IOException(file + ":" + (line + 1) + ": a quote is not closed");
        }
        if (!word.group().startsWith("#")) {
          into.add(QUOTED.matcher(word.group()).replaceAll("$1$2"));
        }
      }
    }
  }
}
