package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Escaping;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads text whose values are set apart by a character: tables, lists and lines of settings. */
final class DelimitedReader {
  /** {@code length|type|name|content|}, as the partial pages of ASP.NET have it. */
  private static final Pattern PREFIXED = Pattern.compile("(\\d{1,9})\\|[\\w#]++\\|([^|]*+)\\|");

  private static final Pattern SETTING =
      Pattern.compile("\\s*+([A-Za-z_][\\w.-]*+) *+[=:] *+(\\S++)");
  private static final Pattern LIST = Pattern.compile("[\\w-]++(?:[,|;][\\w-]++)++");

  /** An operator and its operand, as in {@code id=eq.12} and {@code id=in.(3,5)}. */
  private static final Pattern FILTER =
      Pattern.compile("[a-z]{2,3}[.:](?:(\\d++)|\\(([\\d,]++)\\))");

  private static final String DELIMITERS = "\t|;,";

  private DelimitedReader() {}

  static boolean isLengthPrefixed(String text) {
    Matcher head = PREFIXED.matcher(text);
    return head.lookingAt() && text.startsWith("|", head.end() + Integer.parseInt(head.group(1)));
  }

  static void readLengthPrefixed(TreeBuilder tree, String text) {
    Matcher head = PREFIXED.matcher(text);
    for (int at = 0; at < text.length() && head.region(at, text.length()).lookingAt(); ) {
      int end = head.end() + Integer.parseInt(head.group(1));
      // Redaction may have changed the content's length.
      end =
          text.startsWith("|", end) ? end : UrlReader.indexOf(text, '|', head.end(), text.length());
      addCell(tree, head.group(2), text, head.end(), end);
      at = end + 1;
    }
  }

  /** A value such as {@code 3,5,8}. Each item has the name of the whole. */
  static boolean readList(TreeBuilder tree, String text) {
    String name = tree.current().name();
    Matcher filter =
        tree.current().kind() == ContentNode.Kind.PARAMETER ? FILTER.matcher(text) : null;
    if (filter != null && filter.matches()) {
      addCell(
          tree,
          name,
          text,
          filter.start(filter.group(1) == null ? 2 : 1),
          filter.end(filter.group(1) == null ? 2 : 1));
      return true;
    }
    if ((text.indexOf(',') < 0 && text.indexOf('|') < 0 && text.indexOf(';') < 0)
        || !LIST.matcher(text).matches()) {
      return false;
    }
    for (int start = 0, end; start < text.length(); start = end + 1) {
      end = start;
      while (end < text.length() && DELIMITERS.indexOf(text.charAt(end)) < 0) {
        end++;
      }
      addCell(tree, name, text, start, end);
    }
    return true;
  }

  /** A cell is named by its column's heading, or else by the word in the cell before it. */
  static void readLines(TreeBuilder tree, String text) {
    int firstEnd = UrlReader.indexOf(text, '\n', 0, text.length());
    boolean several = firstEnd < text.stripTrailing().length();
    String first = text.substring(0, firstEnd).strip();
    char delimiter = delimiterOf(first);
    List<String> headings =
        several && delimiter != '\n'
            ? List.of(first.replace("\"", "").split(Pattern.quote(String.valueOf(delimiter)), -1))
            : List.of();
    headings = headings.stream().anyMatch(ValueShapes::isNumber) ? List.of() : headings;
    ContentNode holder = tree.current();
    for (int start = headings.isEmpty() ? 0 : firstEnd + 1, end;
        start < text.length();
        start = end + 1) {
      end = UrlReader.indexOf(text, '\n', start, text.length());
      int last = end > start && text.charAt(end - 1) == '\r' ? end - 1 : end;
      Matcher setting = SETTING.matcher(text).region(start, last);
      if (delimiter == '\n' && setting.matches()) {
        addCell(tree, setting.group(1), text, setting.start(2), setting.end(2));
      } else if (last > start) {
        tree.open(ContentNode.Kind.LINE, "", several && delimiter != '\n');
        readCells(tree, text, start, last, delimiter, headings);
        tree.closeUpTo(holder);
      }
    }
  }

  private static char delimiterOf(String line) {
    char best = '\n';
    long most = 0;
    for (int i = 0; i < DELIMITERS.length(); i++) {
      char delimiter = DELIMITERS.charAt(i);
      long count = line.chars().filter(c -> c == delimiter).count();
      best = count > most ? delimiter : best;
      most = Math.max(most, count);
    }
    return best;
  }

  private static void readCells(
      TreeBuilder tree, String text, int from, int to, char delimiter, List<String> headings) {
    String before = "";
    for (int start = from, column = 0, end; start < to; start = end + 1, column++) {
      boolean quoted = text.charAt(start) == '"';
      int close = quoted ? closingQuote(text, '"', start + 1, to) : start;
      end = UrlReader.indexOf(text, delimiter, close, to);
      String name = column < headings.size() ? headings.get(column).strip() : before;
      addCell(tree, name, text, quoted ? start + 1 : start, quoted ? close : end);
      before = end - start > 64 ? "" : text.substring(start, end);
      before = ValueShapes.hasSpace(before) || ValueShapes.isVariable(before) ? "" : before;
    }
  }

  static int closingQuote(String text, char quote, int from, int to) {
    int at = UrlReader.indexOf(text, quote, from, to);
    while (at + 1 < to && text.charAt(at + 1) == quote) {
      at = UrlReader.indexOf(text, quote, at + 2, to);
    }
    return at;
  }

  private static void addCell(TreeBuilder tree, String name, String text, int from, int to) {
    tree.addText(
        ContentNode.Kind.CELL, name, text, from, to, Escaping.NONE, ReaderSelection::readValue);
  }
}
