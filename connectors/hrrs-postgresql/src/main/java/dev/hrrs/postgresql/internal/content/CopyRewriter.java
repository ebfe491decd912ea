package dev.hrrs.postgresql.internal.content;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.postgresql.internal.sql.OutputNames;
import dev.hrrs.postgresql.internal.sql.SqlStatement;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Has each cell of a COPY edited, under the name of its column. */
final class CopyRewriter {
  private final Function<String, @Nullable List<String>> tables;

  CopyRewriter(Function<String, @Nullable List<String>> tables) {
    this.tables = tables;
  }

  /** Data that changed goes in one message to a row, as a server sends it. */
  List<PgMessage> rewrite(
      SqlStatement sql, List<PgMessage> messages, MessageFormat.ValueEditor editor) {
    if (messages.isEmpty()) {
      return messages;
    }
    if (!sql.verb().equals("copy")) {
      throw new IllegalArgumentException("it has a COPY's data without its statement");
    }
    String data = CopyRows.dataOf(messages);
    CopyRows rows = new CopyRows(sql, data);
    List<List<String>> columns = copiedColumns(sql, rows);
    List<PgMessage> edited = new ArrayList<>();
    boolean changed = false;
    int copied = 0;
    for (CopyRows.Row row : rows.rows()) {
      PgMessage.Writer out = PgMessage.of('d');
      for (int i = 0; i < row.cells().size() && !(rows.hasHeader() && edited.isEmpty()); i++) {
        CopyRows.Cell cell = row.cells().get(i);
        String value =
            ValueEdits.edit(
                columns.size() == row.cells().size() ? columns.get(i) : ValueEdits.UNKNOWN,
                cell.value(),
                0,
                rows.isBinary(),
                editor);
        if (!Objects.equals(value, cell.value())) {
          out.octets(data.substring(copied, cell.from())).octets(rows.spell(value));
          copied = cell.to();
          changed = true;
        }
      }
      edited.add(out.octets(data.substring(copied, row.to())).done());
      copied = row.to();
    }
    return changed ? edited : messages;
  }

  private List<List<String>> copiedColumns(SqlStatement sql, CopyRows rows) {
    List<String> header =
        !rows.hasHeader() || rows.rows().isEmpty()
            ? List.of()
            : rows.rows().get(0).cells().stream()
                .map(cell -> requireNonNullElse(cell.value(), ""))
                .toList();
    int open = sql.afterName(sql.at(1).is("binary") ? 2 : 1);
    List<String> named =
        sql.at(1).is("(")
            ? null
            : sql.at(open).is("(") ? sql.namesInside(open) : tables.apply(sql.at(open - 1).name());
    List<SqlStatement.Range> outputs = sql.outputs();
    boolean counted = !outputs.isEmpty() && outputs.stream().noneMatch(sql::isStar);
    int count = named != null ? named.size() : counted ? outputs.size() : header.size();
    OutputNames names = new OutputNames(sql, count, header);
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                Stream.concat(
                        named == null ? Stream.of() : Stream.of(named.get(i)), names.of(i).stream())
                    .toList())
        .toList();
  }
}
