package dev.hrrs.jdbc.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Retries;
import dev.hrrs.streams.spi.StoreBatchWriter;
import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Inserts each batch in one transaction. If the database refuses a row, the batch is halved until
 * that row is found.
 */
abstract class TableWriter<T> extends StoreBatchWriter<T> {
  final Database database;
  private boolean rollsBack;

  /** Those whose commit was sent and not answered. */
  private List<Item<T>> inDoubt = List.of();

  TableWriter(Database database) {
    super(database.name, database.patience);
    this.database = database;
  }

  /** Checks or makes the table, on a new connection. */
  abstract void prepare(Connection connection) throws SQLException;

  abstract List<String> columns();

  abstract void bind(PreparedStatement insert, T row) throws SQLException;

  /** Whether a transaction that began with this row was committed after all. */
  abstract boolean wasCommitted(Connection connection, T first, int rows) throws SQLException;

  /** Comes last in each transaction. */
  void beforeCommit(Connection connection) throws SQLException {}

  /**
   * Finds a wrong password, table or column at the start. A database that is only away may yet
   * come.
   */
  final TableWriter<T> probe() throws IOException {
    try {
      connected();
    } catch (SQLException failed) {
      IOException failure = database.failure(failed);
      if (!(failure instanceof Retries.TransientException)) {
        throw new IOException(database.name + ": " + Text.cause(failure), failure);
      }
    }
    return this;
  }

  private Connection connected() throws SQLException {
    boolean fresh = !database.isConnected();
    Connection connection = database.connection();
    if (fresh) {
      prepare(connection);
      rollsBack = database.rollsBack();
      connection.commit();
    }
    return connection;
  }

  @Override
  protected final void send(List<Item<T>> items) throws IOException {
    try {
      Connection connection = connected();
      // Those in doubt are the first that are still unsettled, unless their batch was given up.
      int done =
          !inDoubt.isEmpty()
                  && inDoubt.get(0).equals(items.get(0))
                  && wasCommitted(connection, items.get(0).value(), inDoubt.size())
              ? inDoubt.size()
              : 0;
      items.subList(0, done).forEach(Item::acknowledge);
      inDoubt = List.of();
      for (int from = done, step = rollsBack ? items.size() : 1;
          from < items.size();
          from += step) {
        insert(connection, items.subList(from, Math.min(items.size(), from + step)));
      }
    } catch (SQLException failed) {
      throw database.failure(failed);
    }
  }

  private void insert(Connection connection, List<Item<T>> items) throws SQLException {
    String sql =
        "INSERT INTO "
            + database.table()
            + " ("
            + quotedColumns()
            + ") VALUES ("
            + String.join(", ", Collections.nCopies(columns().size(), "?"))
            + ")";
    try (PreparedStatement insert = connection.prepareStatement(sql)) {
      for (Item<T> item : items) {
        bind(insert, item.value());
        insert.addBatch();
      }
      insert.executeBatch();
      beforeCommit(connection);
      inDoubt = items;
      connection.commit();
      inDoubt = List.of();
      items.forEach(Item::acknowledge);
    } catch (SQLException failed) {
      if (!database.refusesRows(failed)) {
        throw failed;
      }
      inDoubt = List.of();
      connection.rollback();
      if (items.size() == 1) {
        items.get(0).refuse(database.describe(failed));
      } else {
        insert(connection, items.subList(0, items.size() / 2));
        insert(connection, items.subList(items.size() / 2, items.size()));
      }
    }
  }

  final String quotedColumns() {
    return columns().stream().map(database::quoted).collect(Collectors.joining(", "));
  }

  /** The statement that fails unless the table has the columns. */
  final String selectNothing() {
    return "SELECT " + quotedColumns() + " FROM " + database.table() + " WHERE 1 = 0";
  }

  @Override
  protected final void disconnect() {
    database.close();
  }
}
