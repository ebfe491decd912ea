package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Escaping;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads CSV and its kin for rewriting. A cell is named by its column, or by the cell before it. */
final class TableReader {
  private static final String DELIMITERS = ",;\t|";
  private static final Pattern HEADINGS =
      Pattern.compile(
          "\"?[\\p{L}_][\\p{L}\\w .#()/-]{0,60}+\"?(?:([,;\t|])(?: ?\"?[\\p{L}_][\\p{L}\\w"
              + " .#()/-]{0,60}+\"?)?)++\r"
              + "?\n");

  private TableReader() {}

  /** Whether a row of names is followed by a row of as many cells. */
  static boolean isTable(String text) {
    int firstEnd = text.indexOf('\n');
    Matcher headings = HEADINGS.matcher(text);
    if (firstEnd < 0 || !headings.lookingAt()) {
      return false;
    }
    char delimiter = delimiterOf(text);
    return row(text, 0, delimiter).size() == row(text, firstEnd + 1, delimiter).size();
  }

  static void read(TreeBuilder tree, String text) {
    char delimiter = delimiterOf(text);
    int at = text.startsWith("sep=") ? UrlReader.indexOf(text, '\n', 0, text.length()) + 1 : 0;
    ContentNode holder = tree.current();
    List<String> headings = List.of();
    while (at < text.length()) {
      List<ValueExtent> cells = row(text, at, delimiter);
      // A title may stand above the names.
      boolean first = headings.size() < 2;
      List<String> texts =
          cells.stream()
              .map(cell -> cell.spelling().decode(text.substring(cell.from(), cell.to())).strip())
              .toList();
      for (int i = 0; i < cells.size(); i++) {
        String name = first || i >= headings.size() ? "" : headings.get(i);
        if (i > 0
            && texts.get(i - 1).length() <= 100
            && (FieldName.isLabelled(name) || cells.size() == 2)) {
          tree.open(
              FieldName.isLabelled(name) ? ContentNode.Kind.ENTRY : ContentNode.Kind.CAPTIONED,
              texts.get(i - 1),
              false);
        }
        ValueExtent cell = cells.get(i);
        tree.addText(
            ContentNode.Kind.VALUE,
            name,
            text,
            cell.from(),
            cell.to(),
            cell.spelling(),
            TextLayers::read);
        tree.closeUpTo(holder);
      }
      headings = first && (cells.size() > 1 || headings.isEmpty()) ? texts : headings;
      if (first && delimiter == '\n') {
        headings = List.of(texts.get(0), "");
      }
      at = UrlReader.indexOf(text, '\n', cells.get(cells.size() - 1).to(), text.length()) + 1;
    }
  }

  /** The most frequent in the first line that has any, or a line break for a single column. */
  private static char delimiterOf(String text) {
    int[] counts = new int[DELIMITERS.length()];
    int best = 0;
    boolean quoted = false;
    for (int i = 0; i < text.length() && !(text.charAt(i) == '\n' && counts[best] > 0); i++) {
      quoted ^= text.charAt(i) == '"';
      int which = quoted ? -1 : DELIMITERS.indexOf(text.charAt(i));
      if (which >= 0 && ++counts[which] > counts[best]) {
        best = which;
      }
    }
    return counts[best] == 0 ? '\n' : DELIMITERS.charAt(best);
  }

  private static List<ValueExtent> row(String text, int from, char delimiter) {
    List<ValueExtent> cells = new ArrayList<>();
    for (int at = from; ; at++) {
      while (text.startsWith(" ", at)) {
        at++;
      }
      int start = at;
      boolean quoted = text.startsWith("\"", at);
      if (quoted) {
        at = DelimitedReader.closingQuote(text, '"', at + 1, text.length());
      }
      int close = at;
      while (at < text.length() && text.charAt(at) != delimiter && text.charAt(at) != '\n') {
        at++;
      }
      int end = at > start && text.charAt(at - 1) == '\r' ? at - 1 : at;
      cells.add(
          quoted && end <= close + 1
              ? new ValueExtent(start + 1, close, TokenEscape.doubled('"'))
              : new ValueExtent(start, end, Escaping.NONE));
      if (at >= text.length() || text.charAt(at) == '\n') {
        return cells;
      }
    }
  }
}
