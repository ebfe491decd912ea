package dev.hrrs.postgresql.internal.content;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.postgresql.internal.sql.SqlStatement;
import dev.hrrs.postgresql.internal.wire.BinaryValues;
import dev.hrrs.postgresql.internal.wire.Octets;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import dev.hrrs.postgresql.internal.wire.Results;
import dev.hrrs.postgresql.internal.wire.Statement;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A statement's result as maps and lists. */
final class ResultValues {
  /**
   * The calls whose value is one of the connection or of the server's version, with any cast and
   * alias.
   */
  private static final Pattern OWN_VALUE =
      Pattern.compile(
          "(?:pg_catalog \\. )?(?:(?:version|pg_backend_pid) \\( \\)|current_setting \\("
              + " 'server_version(?:_num)?' \\))(?: :: \\w+)?(?:(?: as)? \\S+)?");

  private ResultValues() {}

  static @Nullable Object value(@Nullable String octets, int type, boolean binary) {
    if (octets == null) {
      return null;
    }
    int readable = binary ? BinaryValues.readableType(type, octets) : type;
    String text =
        Octets.toText(binary ? requireNonNull(BinaryValues.toText(readable, octets)) : octets);
    if (readable == 16 && text.matches("[tf]")) {
      return text.equals("t");
    }
    try {
      return BinaryValues.isNumber(readable) && text.length() < 1000 ? new BigDecimal(text) : text;
    } catch (NumberFormatException notFinite) {
      return text;
    }
  }

  /** Each differs from the others, since it is a key of every row. */
  private static List<String> names(Results.Result result, int count) {
    List<Statement.Column> columns = requireNonNullElse(result.columns(), List.of());
    Set<String> names = new LinkedHashSet<>();
    for (int i = 0; i < count; i++) {
      String name = i < columns.size() ? Octets.toText(columns.get(i).name()) : "column" + (i + 1);
      while (!names.add(name)) {
        name += "_" + (i + 1);
      }
    }
    return List.copyOf(names);
  }

  /** The rows of a COPY are its lines. */
  static List<Object> rows(Results.Result result, Set<Integer> leftOut) {
    List<Object> rows = new ArrayList<>();
    List<String> names = List.of();
    for (PgMessage message : result.messages()) {
      if (message.type() == 'D') {
        List<@Nullable String> values = message.read().values();
        names = names.size() == values.size() ? names : names(result, values.size());
        Map<String, @Nullable Object> row = new LinkedHashMap<>();
        for (int i = 0; i < values.size(); i++) {
          if (!leftOut.contains(i)) {
            row.put(names.get(i), value(values.get(i), result.typeOf(i), result.isBinary(i)));
          }
        }
        rows.add(row);
      } else if (message.isOneOf("dV")) {
        String line = message.read().rest();
        rows.add(
            line.indexOf(0) < 0
                ? Octets.toText(line.replaceFirst("\n\\z", ""))
                : requireNonNull(BinaryValues.toText(17, line)));
      }
    }
    return rows;
  }

  static List<String> columnNames(Results.Result result) {
    return names(result, result.columns() == null ? 0 : result.columns().size());
  }

  static Map<String, @Nullable Object> shown(Results.Result result) {
    Map<String, @Nullable Object> shown = new LinkedHashMap<>();
    shown.put("columns", columnNames(result));
    shown.put("rows", rows(result, Set.of()));
    shown.put("tag", result.tag());
    return shown;
  }

  static Map<String, @Nullable Object> compared(Results.Result result, List<String> orderedNames) {
    Map<String, @Nullable Object> compared = new LinkedHashMap<>();
    List<Statement.Column> columns = requireNonNullElse(result.columns(), List.of());
    compared.put(
        "columns",
        columns.stream()
            .map(column -> Octets.toText(column.name()) + " " + BinaryValues.nameOf(column.type()))
            .collect(Collectors.joining(", ")));
    List<Object> rows = rows(result, ownValues(result.sql()));
    compared.put(
        "rows",
        result.sql().ordersItsRows()
                || orderedNames.contains(requireNonNullElse(result.sql().usedName(), ""))
            ? rows
            : new MessageFormat.AnyOrder(rows));
    if (result.tag() != null) {
      compared.put("tag", result.tag());
    }
    return compared;
  }

  /** A UNION could put anything into such a column. */
  private static Set<Integer> ownValues(SqlStatement sql) {
    if (sql.at(0).is("show")) {
      return sql.at(1).name().matches("server_version(_num)?") ? Set.of(0) : Set.of();
    }
    Set<Integer> own = new HashSet<>();
    List<SqlStatement.Range> outputs = sql.outputs();
    for (int i = 0; i < outputs.size() && !sql.isStar(outputs.get(i)); i++) {
      SqlStatement.Range output = outputs.get(i);
      if (output.to() - output.from() < 12
          && OWN_VALUE
              .matcher(
                  IntStream.range(output.from(), output.to())
                      .mapToObj(at -> sql.at(at).name())
                      .collect(Collectors.joining(" ")))
              .matches()) {
        own.add(i);
      }
    }
    return own.isEmpty() || sql.hasSetOperation() ? Set.of() : own;
  }
}
