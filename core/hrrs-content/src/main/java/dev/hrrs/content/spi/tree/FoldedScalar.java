package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.Spelling;
import java.util.regex.Pattern;

/**
 * A scalar of YAML on several lines, where one line break is a space. {@code inner} is its quotes'.
 */
record FoldedScalar(Spelling inner) implements Spelling {
  private static final Pattern BREAK = Pattern.compile("(?<![ \t\\\\])[ \t]*+\r?\n\\s*+");

  @Override
  public String decode(String raw) {
    return inner.decode(
        BREAK
            .matcher(raw)
            .replaceAll(
                found -> {
                  int breaks = (int) found.group().chars().filter(c -> c == '\n').count();
                  return breaks == 1 ? " " : "\n".repeat(breaks - 1);
                }));
  }

  @Override
  public String respell(String raw, String decoded, String edited) {
    if (inner instanceof Escaping escaping && escaping != Escaping.NONE) {
      return escaping.encode(edited);
    }
    String indentation =
        " "
            .repeat(
                (int)
                    raw.substring(raw.lastIndexOf('\n') + 1)
                        .chars()
                        .takeWhile(c -> c == ' ')
                        .count());
    return inner.respell(raw, decoded, edited).replaceAll("\n++", "\n$0" + indentation);
  }
}
