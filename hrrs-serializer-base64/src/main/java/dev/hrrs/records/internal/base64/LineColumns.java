package dev.hrrs.records.internal.base64;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The five columns of a line. The blob is still in Base64. */
public record LineColumns(String id, String time, String group, String method, ByteBuffer blob) {
  private static final int COUNT = 5;

  public static LineColumns split(byte[] line, int from, int to) throws MalformedLineException {
    LineColumns columns = splitOnTabs(line, from, to);
    return columns != null ? columns : splitResaved(new String(line, from, to - from, UTF_8));
  }

  /** Only the second column. */
  static String time(byte[] line, int from, int to) throws MalformedLineException {
    int start = from;
    while (start < to && line[start] != '\t') {
      start++;
    }
    int end = start + 1 + TimeColumn.LENGTH;
    return end < to && line[end] == '\t'
        ? new String(line, start + 1, TimeColumn.LENGTH, UTF_8)
        : split(line, from, to).time();
  }

  private static @Nullable LineColumns splitOnTabs(byte[] line, int from, int to) {
    String[] text = new String[COUNT - 1];
    int found = 0;
    int start = from;
    for (int i = from; i < to && found < text.length; i++) {
      if (line[i] == '\t') {
        text[found++] = new String(line, start, i - start, UTF_8);
        start = i + 1;
      }
    }
    boolean plain =
        found == text.length
            && start < to
            && isBase64(line[start])
            && isBase64(line[to - 1])
            && !text[1].startsWith("\"");
    return plain
        ? new LineColumns(
            text[0], text[1], text[2], text[3], ByteBuffer.wrap(line, start, to - start))
        : null;
  }

  private static boolean isBase64(byte c) {
    return Character.isLetterOrDigit(c) || c == '+' || c == '/' || c == '=';
  }

  /**
   * These files end in .csv, so they come back from spreadsheets with quotes and other separators.
   */
  private static LineColumns splitResaved(String line) throws MalformedLineException {
    for (char separator : new char[] {'\t', ',', ';', '|'}) {
      List<String> cells = cells(line, separator);
      if (cells.size() == 1) {
        cells = cells(cells.get(0), '\t');
      }
      if (cells.size() == COUNT) {
        String blob = cells.get(4).replaceFirst("(?<![,;])[,;]++$", "");
        return new LineColumns(
            cells.get(0),
            cells.get(1),
            cells.get(2),
            cells.get(3),
            ByteBuffer.wrap(blob.getBytes(UTF_8)));
      }
    }
    throw new MalformedLineException(
        "expected " + COUNT + " tab-separated fields, found " + cells(line, '\t').size());
  }

  private static List<String> cells(String line, char separator) {
    List<String> cells = new ArrayList<>();
    StringBuilder cell = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i <= line.length(); i++) {
      if (i == line.length() || (line.charAt(i) == separator && !quoted)) {
        // Empty cells past the last column are padding, and there may be any number of them.
        if (cells.size() < COUNT || (cell.length() > 0 && cells.size() < 100)) {
          cells.add(cell.toString().strip());
        }
        cell.setLength(0);
      } else if (line.charAt(i) != '"') {
        cell.append(line.charAt(i));
      } else if (quoted && line.startsWith("\"\"", i)) {
        cell.append(line.charAt(i++));
      } else {
        quoted = !quoted;
      }
    }
    while (cells.size() > 1 && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }
}
