package dev.hrrs.jdbc.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.json.RecordJson;
import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.List;

/**
 * Keeps whole records, each as its line of JSON, beside a few columns to search by. It makes the
 * table.
 */
final class RecordTableWriter extends TableWriter<RecordTableWriter.Row> {
  record Row(HttpRequestRecord record, long number, String json) {}

  /** With a row's number it makes a key that no other writer has. */
  private final long writer = new SecureRandom().nextLong();

  private long count;

  RecordTableWriter(Database database) {
    super(database);
  }

  @Override
  List<String> columns() {
    return List.of("time_micros", "writer", "seq", "method", "uri", "status", "record");
  }

  /** A user who may insert need not be one who may create. */
  @Override
  void prepare(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      try {
        statement.execute(selectNothing());
      } catch (SQLException absent) {
        connection.rollback();
        String text = database.isMariaDb() ? "LONGTEXT" : "TEXT";
        try {
          statement.execute(
              "CREATE TABLE IF NOT EXISTS "
                  + database.table()
                  + " (time_micros BIGINT NOT NULL, writer BIGINT NOT NULL, seq BIGINT NOT NULL,"
                  + " method "
                  + text
                  + ", uri "
                  + text
                  + ", status INTEGER, record "
                  + text
                  + " NOT NULL, PRIMARY KEY (time_micros, writer, seq))"
                  + (database.isMariaDb() ? " CHARACTER SET utf8mb4" : ""));
        } catch (SQLException refused) {
          // PostgreSQL reports a unique violation to the second of two writers that make it at
          // once.
          if (!database.refusesRows(refused)) {
            throw refused;
          }
          connection.rollback();
        }
        try {
          statement.execute(selectNothing());
        } catch (SQLException other) {
          throw new SQLException(
              "the table is not one of records; to fill its own columns, give --columns. "
                  + database.describe(other),
              other.getSQLState(),
              other);
        }
      }
    }
  }

  @Override
  protected Row encode(HttpRequestRecord record) {
    return new Row(record, ++count, Json.line(json -> RecordJson.write(record, json)));
  }

  static long micros(Instant time) {
    return time.getEpochSecond() * 1_000_000 + time.get(ChronoField.MICRO_OF_SECOND);
  }

  private void bindKey(PreparedStatement statement, Row row) throws SQLException {
    statement.setLong(1, micros(row.record().timestamp()));
    statement.setLong(2, writer);
    statement.setLong(3, row.number());
  }

  @Override
  void bind(PreparedStatement insert, Row row) throws SQLException {
    RecordedResponse response = row.record().response();
    bindKey(insert, row);
    insert.setString(4, row.record().method());
    insert.setString(5, Text.printable(row.record().uri()));
    insert.setObject(6, response == null ? null : response.status(), Types.INTEGER);
    insert.setString(7, row.json());
  }

  @Override
  boolean wasCommitted(Connection connection, Row first, int rows) throws SQLException {
    try (PreparedStatement query =
        connection.prepareStatement(
            "SELECT 1 FROM "
                + database.table()
                + " WHERE time_micros = ? AND writer = ? AND seq = ?")) {
      bindKey(query, first);
      try (ResultSet found = query.executeQuery()) {
        return found.next();
      }
    }
  }
}
