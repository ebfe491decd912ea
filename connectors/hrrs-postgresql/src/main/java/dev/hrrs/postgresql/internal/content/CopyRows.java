package dev.hrrs.postgresql.internal.content;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.postgresql.internal.sql.Backslashes;
import dev.hrrs.postgresql.internal.sql.SqlStatement;
import dev.hrrs.postgresql.internal.sql.SqlToken;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a COPY's data, in the text, CSV or binary format that its statement names. All texts
 * are octets.
 */
final class CopyRows {
  private static final String SIGNATURE = "PGCOPY\n\377\r\n\0";

  /** {@code value} is null for NULL. */
  record Cell(int from, int to, @Nullable String value) {}

  /** It ends where the next begins. */
  record Row(int to, List<Cell> cells) {}

  private final Map<String, String> options = new HashMap<>();
  private final String data;
  private final boolean csv;
  private final boolean binary;
  private final char delimiter;
  private final char quote;
  private final char escape;
  private final String nullText;
  private final List<Row> rows = new ArrayList<>();

  CopyRows(SqlStatement copy, String data) {
    this.data = data;
    readOptions(copy);
    csv = options.containsKey("csv") || "csv".equalsIgnoreCase(options.get("format"));
    binary = data.startsWith(SIGNATURE);
    delimiter = character("delimiter", csv ? ',' : '\t');
    quote = character("quote", '"');
    escape = character("escape", quote);
    nullText = options.getOrDefault("null", csv ? "" : "\\N");
    if (binary) {
      readBinary();
    } else {
      readLines();
    }
  }

  /** Both the options in brackets and the older ones without are a word, and perhaps a value. */
  private void readOptions(SqlStatement copy) {
    for (int i = copy.find(new SqlStatement.Range(0, copy.size()), Set.of("stdin", "stdout"));
        i < copy.size() && !copy.at(i).is("where");
        i++) {
      if (copy.at(i).isName() && !copy.at(i - 1).is("force") && !copy.at(i - 1).is("not")) {
        SqlToken value = copy.at(copy.at(i + 1).is("as") ? i + 2 : i + 1);
        options.putIfAbsent(copy.at(i).name(), value.isName() ? value.name() : value.value());
      }
    }
  }

  private char character(String option, char fallback) {
    String given = options.getOrDefault(option, "");
    return given.length() == 1 ? given.charAt(0) : fallback;
  }

  boolean isBinary() {
    return binary;
  }

  boolean hasHeader() {
    return !binary
        && options.containsKey("header")
        && !options.get("header").matches("(?i)false|off|0");
  }

  List<Row> rows() {
    return rows;
  }

  private void readLines() {
    List<Cell> cells = new ArrayList<>();
    boolean quoted = false;
    for (int at = 0, from = 0; from < data.length() || !cells.isEmpty(); at++) {
      boolean ended = at >= data.length();
      char c = ended ? '\n' : data.charAt(at);
      if (!ended
          && (csv
              ? quoted
                  && c == escape
                  && at + 1 < data.length()
                  && (data.charAt(at + 1) == quote || data.charAt(at + 1) == escape)
              : c == '\\')) {
        at++;
      } else if (!ended && csv && c == quote) {
        quoted = !quoted;
      } else if (ended || (!quoted && (c == delimiter || c == '\n' || c == '\r'))) {
        String raw = data.substring(from, Math.min(at, data.length()));
        boolean endMark = cells.isEmpty() && raw.equals("\\.");
        if (!endMark) {
          cells.add(
              new Cell(
                  from,
                  from + raw.length(),
                  raw.equals(nullText)
                      ? null
                      : csv ? unquote(raw) : Backslashes.decode(raw, false)));
        }
        at += data.startsWith("\r\n", at) ? 1 : 0;
        from = Math.min(at + 1, data.length());
        if (c != delimiter) {
          rows.add(new Row(from, cells));
          cells = new ArrayList<>();
        }
      }
    }
  }

  private String unquote(String raw) {
    StringBuilder value = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i < raw.length(); i++) {
      char c = raw.charAt(i);
      if (quoted
          && c == escape
          && i + 1 < raw.length()
          && (raw.charAt(i + 1) == quote || raw.charAt(i + 1) == escape)) {
        value.append(raw.charAt(++i));
      } else if (c == quote) {
        quoted = !quoted;
      } else {
        value.append(c);
      }
    }
    return value.toString();
  }

  private void readBinary() {
    ByteBuffer bytes = ByteBuffer.wrap(data.getBytes(ISO_8859_1));
    PgMessage.Reader in = new PgMessage.Reader(bytes);
    in.octets(SIGNATURE.length() + 4);
    in.octets(in.i32());
    while (in.hasMore()) {
      List<Cell> cells = new ArrayList<>();
      for (int left = (short) in.u16(); left > 0; left--) {
        int from = bytes.position();
        int length = in.i32();
        String value = length == -1 ? null : in.octets(length);
        cells.add(new Cell(from, bytes.position(), value));
      }
      rows.add(new Row(bytes.position(), cells));
    }
  }

  /** A cell as it stands in the data. */
  String spell(@Nullable String value) {
    if (binary) {
      return PgMessage.of('\0')
          .i32(value == null ? -1 : value.length())
          .octets(value == null ? "" : value)
          .done()
          .read()
          .rest();
    }
    if (value == null || !csv) {
      return value == null ? nullText : Backslashes.encode(value, delimiter);
    }
    StringBuilder out = new StringBuilder().append(quote);
    value
        .chars()
        .forEach(
            c ->
                out.append(c == quote || c == escape ? String.valueOf(escape) : "")
                    .append((char) c));
    return out.append(quote).toString();
  }

  static String dataOf(List<PgMessage> messages) {
    return messages.stream()
        .filter(message -> message.type() == 'd')
        .map(message -> message.read().rest())
        .collect(Collectors.joining());
  }
}
