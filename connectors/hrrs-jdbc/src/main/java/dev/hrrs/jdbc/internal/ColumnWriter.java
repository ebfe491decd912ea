package dev.hrrs.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.content.spi.json.FieldJson;
import dev.hrrs.streams.spi.ColumnSelection;
import dev.hrrs.streams.spi.FieldValues;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Puts fields into the columns of a table that the user has made. A field that a record lacks is
 * NULL.
 */
final class ColumnWriter extends TableWriter<Map<String, Object>> {
  private final ColumnSelection selection;
  private final List<String> columns;
  private final int[] types;

  /** PostgreSQL can say later what became of a transaction. */
  private long transaction;

  ColumnWriter(Database database, ColumnSelection selection) {
    super(database);
    this.selection = selection;
    columns = selection.columns();
    types = new int[columns.size()];
  }

  @Override
  List<String> columns() {
    return columns;
  }

  @Override
  void prepare(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet none = statement.executeQuery(selectNothing())) {
      for (int i = 0; i < types.length; i++) {
        types[i] = none.getMetaData().getColumnType(i + 1);
      }
    }
  }

  @Override
  protected Map<String, Object> encode(HttpRequestRecord record) throws RecordRejectedException {
    return selection.pickSome(record);
  }

  @Override
  void bind(PreparedStatement insert, Map<String, Object> row) throws SQLException {
    for (int i = 0; i < types.length; i++) {
      bind(insert, i + 1, types[i], row.get(columns.get(i)));
    }
  }

  private void bind(PreparedStatement insert, int index, int type, @Nullable Object value)
      throws SQLException {
    boolean binary =
        type == Types.BINARY
            || type == Types.VARBINARY
            || type == Types.LONGVARBINARY
            || type == Types.BLOB;
    boolean whole =
        type == Types.TINYINT
            || type == Types.SMALLINT
            || type == Types.INTEGER
            || type == Types.BIGINT;
    if (value == null) {
      insert.setNull(index, database.isPostgres() ? Types.OTHER : type);
    } else if (binary) {
      insert.setBytes(
          index,
          value instanceof Payload bytes ? bytes.bytes() : text(value, type).getBytes(UTF_8));
    } else if (whole && value instanceof BigDecimal number) {
      if (number.stripTrailingZeros().scale() > 0) {
        throw new SQLDataException(
            "the column "
                + columns.get(index - 1)
                + " holds whole numbers, and the value has a fraction",
            "22000");
      }
      insert.setBigDecimal(index, number);
    } else if (database.isPostgres()) {
      // The server then reads it as the column's type, whichever that is.
      insert.setObject(index, text(value, type), Types.OTHER);
    } else if (value instanceof Instant time && (type == Types.TIMESTAMP || type == Types.DATE)) {
      insert.setObject(index, LocalDateTime.ofInstant(time, ZoneOffset.UTC));
    } else {
      insert.setObject(
          index, value instanceof Number || value instanceof Boolean ? value : text(value, type));
    }
  }

  private static String text(Object value, int type) {
    if (type == Types.ARRAY) {
      return FieldValues.items(value).stream()
          .map(
              item ->
                  '"' + FieldValues.text(item).replace("\\", "\\\\").replace("\"", "\\\"") + '"')
          .collect(Collectors.joining(",", "{", "}"));
    }
    return value instanceof List ? FieldJson.text(value) : FieldValues.text(value);
  }

  @Override
  void beforeCommit(Connection connection) throws SQLException {
    if (database.isPostgres()) {
      try (Statement statement = connection.createStatement();
          ResultSet id = statement.executeQuery("SELECT txid_current()")) {
        transaction = id.next() ? id.getLong(1) : 0;
      }
    }
  }

  @Override
  boolean wasCommitted(Connection connection, Map<String, Object> first, int rows)
      throws SQLException {
    String status = database.isPostgres() ? statusOfTransaction(connection) : null;
    if ("in progress".equals(status)) {
      throw new SQLException("an earlier commit is still under way", "40003");
    }
    if (status == null) {
      System.getLogger("dev.hrrs.records")
          .log(
              System.Logger.Level.WARNING,
              database.name
                  + ": a commit got no answer; its "
                  + rows
                  + " rows are sent again, and may be in the table twice");
    }
    return "committed".equals(status);
  }

  private @Nullable String statusOfTransaction(Connection connection) throws SQLException {
    try (PreparedStatement query = connection.prepareStatement("SELECT txid_status(?)")) {
      query.setLong(1, transaction);
      try (ResultSet status = query.executeQuery()) {
        String said = status.next() ? status.getString(1) : null;
        return "committed".equals(said) && !hasRowsOfTransaction(connection) ? null : said;
      }
    } catch (SQLException unknown) {
      if (!database.refusesRows(unknown)) {
        throw unknown;
      }
      // After a crash, the server may never have heard of the id.
      connection.rollback();
      return "aborted";
    }
  }

  /** After a crash, the id may have gone to another client's transaction. */
  private boolean hasRowsOfTransaction(Connection connection) throws SQLException {
    try (PreparedStatement query =
        connection.prepareStatement(
            "SELECT 1 FROM " + database.table() + " WHERE xmin::text = ? LIMIT 1")) {
      query.setString(1, Long.toString(transaction & 0xffff_ffffL));
      try (ResultSet rows = query.executeQuery()) {
        return rows.next();
      }
    } catch (SQLException view) {
      connection.rollback();
      return false;
    }
  }
}
