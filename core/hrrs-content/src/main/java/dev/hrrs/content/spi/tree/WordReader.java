package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Escaping;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the tokens and ids inside text that has no structure. */
final class WordReader {
  private static final Pattern NUMBERED = Pattern.compile("([A-Za-z][A-Za-z_-]*[-_])(\\d++)");

  private WordReader() {}

  /** A short number in a sentence is left alone, since nothing tells what it counts. */
  static void read(TreeBuilder tree, String text) {
    if (text.length() <= ValueShapes.SHORTEST_DISTINCTIVE) {
      return;
    }
    int previousStart = 0;
    int previousEnd = 0;
    for (int start = 0, end; start < text.length(); start = end + 1) {
      end = start;
      while (end < text.length() && isWordPart(text.charAt(end))) {
        end++;
      }
      if (end - start >= ValueShapes.SHORTEST_DISTINCTIVE
          && end - start < text.length()
          && ValueShapes.isDistinctive(text.substring(start, end))) {
        add(tree, text.substring(previousStart, previousEnd), text, start, end);
      } else if (end > start) {
        previousStart = start;
        previousEnd = end;
      }
    }
  }

  /** Reads an element's id or an anchor, such as {@code comment-12}. */
  static boolean readNumbered(TreeBuilder tree, String text) {
    Matcher parts = NUMBERED.matcher(text);
    boolean numbered = text.length() < 100 && parts.matches();
    if (numbered) {
      add(tree, parts.group(1), text, parts.start(2), parts.end(2));
    }
    return numbered;
  }

  private static void add(TreeBuilder tree, String name, String text, int from, int to) {
    tree.addText(
        ContentNode.Kind.WORD, name, text, from, to, Escaping.NONE, TreeBuilder.Layer.NONE);
  }

  private static boolean isWordPart(char c) {
    return c == '-' || c == '_' || ValueShapes.isDigit(c) || ValueShapes.isLetter(c);
  }
}
