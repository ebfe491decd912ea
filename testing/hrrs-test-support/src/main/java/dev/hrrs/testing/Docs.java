package dev.hrrs.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The README and the manual, for the tests that keep them true. */
public final class Docs {
  private Docs() {}

  /** What stands in the code blocks of this language. */
  public static List<String> blocks(String language) throws IOException {
    Path root = Prerequisites.projectRoot();
    Pattern block = Pattern.compile("(?ms)^```" + language + "\n(.*?)^```");
    List<String> blocks = new ArrayList<>();
    try (Stream<Path> pages = Files.list(root.resolve("docs"))) {
      for (Path page :
          Stream.concat(
                  Stream.of(root.resolve("README.md")),
                  pages.filter(file -> file.toString().endsWith(".md")).sorted())
              .toList()) {
        block
            .matcher(Files.readString(page))
            .results()
            .forEach(match -> blocks.add(match.group(1)));
      }
    }
    return blocks;
  }
}
