package dev.hrrs.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.content.spi.json.RecordJson;
import dev.hrrs.streams.spi.Retries;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table of records in order of time, a page at a time, so that it holds no transaction open
 * and goes on after a broken connection.
 */
final class RecordTableReader implements HttpRequestRecordReader {
  private static final int PAGE_ROWS = 1000;
  private static final long PAGE_BYTES = 4 << 20;

  /** The driver holds this many rows at once, each of which may be large. */
  private static final int FETCHED_ROWS = 50;

  private record Row(long time, long writer, long number, String json) {}

  private final Database database;
  private final ReadOptions options;
  private final long endMicros;
  private final ArrayDeque<Row> page = new ArrayDeque<>();
  private Row last;
  private boolean ended;

  RecordTableReader(Database database, ReadOptions options) throws IOException {
    this.database = database;
    this.options = options;
    last = new Row(bound("from", Long.MIN_VALUE), Long.MIN_VALUE, Long.MIN_VALUE, "");
    endMicros = bound("to", Long.MAX_VALUE);
    try {
      fetch();
    } catch (IOException failure) {
      throw new IOException(database.name + ": " + Text.cause(failure), failure);
    }
  }

  private long bound(String flag, long fallback) {
    String time = options.settings().get(flag);
    return time == null ? fallback : RecordTableWriter.micros(Units.instant(time));
  }

  private int fetch() throws IOException {
    try {
      Connection connection = database.connection();
      try (PreparedStatement query =
          connection.prepareStatement(
              "SELECT time_micros, writer, seq, record FROM "
                  + database.table()
                  + " WHERE time_micros >= ? AND time_micros < ? AND (time_micros, writer, seq) >"
                  + " (?, ?, ?) ORDER BY time_micros, writer, seq LIMIT "
                  + PAGE_ROWS)) {
        long[] values = {last.time(), endMicros, last.time(), last.writer(), last.number()};
        for (int i = 0; i < values.length; i++) {
          query.setLong(i + 1, values[i]);
        }
        query.setFetchSize(FETCHED_ROWS);
        try (ResultSet rows = query.executeQuery()) {
          for (long bytes = 0; bytes < PAGE_BYTES && rows.next(); bytes += last.json().length()) {
            last = new Row(rows.getLong(1), rows.getLong(2), rows.getLong(3), rows.getString(4));
            page.add(last);
          }
        }
      }
      connection.rollback();
    } catch (SQLException failed) {
      throw database.failure(failed);
    }
    ended = page.isEmpty();
    return page.size();
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    while (!ended) {
      Row row = page.poll();
      if (row == null) {
        try {
          new Retries(database.name, database.patience).call(this::fetch);
        } catch (IOException failure) {
          throw new IOException(database.name + ": " + Text.cause(failure), failure);
        }
        continue;
      }
      byte[] json = row.json().getBytes(UTF_8);
      try {
        return RecordJson.parse(JsonObject.parse(json, 0, json.length), row.number());
      } catch (IOException | IllegalArgumentException damaged) {
        options
            .skipHandler()
            .skipped(
                new Skip(
                    database.name + ", time_micros " + row.time() + ", seq " + row.number(),
                    Skip.DAMAGED,
                    damaged instanceof IOException
                        ? "the column 'record' is not JSON"
                        : Text.cause(damaged)));
      }
    }
    return null;
  }

  @Override
  public void close() {
    database.close();
  }
}
