package dev.hrrs.replayer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.coding.BodyText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Reads a table of accounts. No message shows a cell, since it may be a password. */
final class AccountsFile {
  private static final long MAX_BYTES = 64 << 20;
  private static final Pattern SEPARATOR_LINE = Pattern.compile("\"?sep=(.)\"?[,;]*(?:\r\n|\r|\n)");
  private static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');

  private record Line(long number, List<String> cells) {
    long filled() {
      return cells.stream().filter(cell -> !cell.isBlank()).count();
    }
  }

  private AccountsFile() {}

  /** The row of field names, and then the accounts. */
  static List<List<String>> read(Path file) throws IOException {
    try {
      if (Files.isRegularFile(file) && Files.size(file) > MAX_BYTES) {
        throw new IOException("it is larger than 64 MB");
      }
      return table(lines(decode(Files.readAllBytes(file))));
    } catch (IOException | UncheckedIOException unreadable) {
      throw new IOException(file + ": " + Text.cause(unreadable), unreadable);
    }
  }

  private static String decode(byte[] bytes) throws IOException {
    if (bytes.length > 3
        && (ByteBuffer.wrap(bytes).getInt() == 0x504b0304
            || ByteBuffer.wrap(bytes).getInt() == 0xd0cf11e0)) {
      throw new IOException("it is a workbook; save it as CSV");
    }
    boolean wide = bytes.length > 1 && (bytes[0] == 0 || bytes[1] == 0);
    BodyText body = BodyText.decode(bytes, wide ? "text/csv; charset=UTF-16" : null);
    // What is not Unicode is what Excel writes in the West.
    String text =
        body.charset().equals(ISO_8859_1)
            ? new String(bytes, Charset.forName("windows-1252"))
            : body.text();
    if (body.isBinary() && !text.endsWith("\u001a")) {
      throw new IOException("it is not text; save it as CSV");
    }
    return text.replace("\uFEFF", "").replace("\u001a", "");
  }

  /** The delimiter is the one that gives the field names most columns. */
  private static List<Line> lines(String text) throws IOException {
    Matcher declared = SEPARATOR_LINE.matcher(text);
    if (declared.lookingAt()) {
      return parse("\n" + text.substring(declared.end()), declared.group(1).charAt(0));
    }
    List<Line> best = null;
    UncheckedIOException failure = null;
    for (char delimiter : DELIMITERS) {
      try {
        List<Line> lines = parse(text, delimiter);
        best = best == null || width(lines) > width(best) ? lines : best;
      } catch (UncheckedIOException malformed) {
        failure = failure == null ? malformed : failure;
      }
    }
    if (best == null
        || (failure != null
            && width(best) < 2
            && text.lines().limit(1).anyMatch(line -> line.matches(".*[,;\t|].*")))) {
      throw requireNonNull(failure).getCause();
    }
    return best;
  }

  private static long width(List<Line> lines) {
    return lines.isEmpty() ? 0 : lines.get(headingRow(lines)).filled();
  }

  /** A title may stand above the table. It fills one cell, where the rows below fill several. */
  private static int headingRow(List<Line> lines) {
    int row = 0;
    while (row < Math.min(5, lines.size() - 1) && lines.get(row).filled() == 1) {
      row++;
    }
    boolean namesFields =
        row + 1 < lines.size() && lines.get(row).filled() > 1 && lines.get(row + 1).filled() > 1;
    return namesFields ? row : 0;
  }

  private static List<Line> parse(String text, char delimiter) throws IOException {
    CSVFormat format =
        CSVFormat.EXCEL
            .builder()
            .setDelimiter(delimiter)
            .setTrailingData(false)
            .setLenientEof(false)
            .setIgnoreSurroundingSpaces(delimiter != '\t')
            .get();
    List<Line> lines = new ArrayList<>();
    try (CSVParser parser = CSVParser.parse(text, format)) {
      for (CSVRecord record : parser) {
        Line line = new Line(parser.getCurrentLineNumber(), record.toList());
        if (line.filled() > 0) {
          lines.add(line);
        }
      }
    }
    return lines;
  }

  private static List<List<String>> table(List<Line> lines) throws IOException {
    if (lines.size() < 2) {
      throw new IOException(
          "it needs a row of field names, such as username,password, and an account in each row"
              + " below");
    }
    int top = headingRow(lines);
    List<String> names =
        lines.get(top).cells().stream().map(name -> name.replace('\u00a0', ' ').strip()).toList();
    List<String> columns = names.stream().filter(name -> !name.isEmpty()).toList();
    if (columns.stream().map(name -> name.toLowerCase(Locale.ROOT)).distinct().count()
        < columns.size()) {
      throw new IOException("line " + lines.get(top).number() + " names a field twice");
    }
    List<List<String>> table = new ArrayList<>(List.of(columns));
    for (Line line : lines.subList(top + 1, lines.size())) {
      List<String> account = account(line, names);
      if (!account.equals(columns)) {
        table.add(account);
      }
    }
    return table;
  }

  private static List<String> account(Line line, List<String> names) throws IOException {
    List<String> values = new ArrayList<>();
    for (int i = 0; i < Math.max(names.size(), line.cells().size()); i++) {
      boolean named = i < names.size() && !names.get(i).isEmpty();
      if (named && i >= line.cells().size()) {
        throw new IOException("line " + line.number() + " has no value in column " + (i + 1));
      }
      if (named) {
        values.add(line.cells().get(i));
      } else if (i >= names.size() && !line.cells().get(i).isBlank()) {
        throw new IOException(
            "line "
                + line.number()
                + " has more values than there are field names; put a value that holds the"
                + " delimiter in quotes");
      }
    }
    return values;
  }
}
