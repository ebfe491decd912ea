package dev.hrrs.system.messages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.testing.Certificates;
import dev.hrrs.testing.Postgres;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.StringJoiner;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyManager;

/** One server, with TLS, for all the tests of a class. */
abstract class PostgresTestBase extends MessagesTestBase {
  static final String USERS =
      "create table users (id int primary key, name text, email text, password text, born date);"
          + " insert into users values (1, 'ann', 'ann@shop.test', 'tulip', '1990-01-02'), (2,"
          + " 'bob', 'bob@shop.test', 'cactus', null)";

  static Postgres postgres;
  static Certificates ofServer;

  @BeforeAll
  static void startServer(@TempDir Path keys) throws Exception {
    ofServer = Certificates.create(keys, "server");
    postgres = Postgres.start(ofServer);
  }

  @AfterAll
  static void stopServer() throws IOException {
    if (postgres != null) {
      postgres.close();
    }
  }

  Listening recorder(String file) throws Exception {
    return proxy("-o " + file + " --target postgresql://127.0.0.1:" + postgres.port());
  }

  static Program.Result psql(int port, String database, String... commands) throws Exception {
    return postgres.psql(Postgres.url(port, database), commands).await();
  }

  static Connection jdbc(int port, String database, String parameters) throws SQLException {
    return DriverManager.getConnection(
        "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?socketTimeout=60&" + parameters,
        "app",
        Postgres.PASSWORD);
  }

  /** Returns the first column of the rows, or the count of those that changed. */
  static String run(Connection connection, String sql, Object... parameters) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setObject(i + 1, parameters[i]);
      }
      if (!statement.execute()) {
        return Integer.toString(statement.getUpdateCount());
      }
      StringJoiner values = new StringJoiner(",");
      for (ResultSet rows = statement.getResultSet(); rows.next(); ) {
        values.add(rows.getString(1));
      }
      return values.toString();
    }
  }

  /**
   * Prepared statements in text and binary, a batch, a cursor, COPY both ways, an error and a
   * rollback.
   */
  static void useEverything(int port, String database) throws Exception {
    try (Connection connection = jdbc(port, database, "prepareThreshold=2&sslmode=disable")) {
      for (int id = 3; id < 9; id++) {
        assertThat(
                run(
                    connection,
                    "insert into users (id, name, password) values (?, ?, ?) returning id",
                    id,
                    "user" + id,
                    "fern" + id))
            .isEqualTo("" + id);
        assertThat(run(connection, "select password as p, born from users where id = ?", id))
            .isEqualTo("fern" + id);
      }
      assertThatThrownBy(() -> run(connection, "insert into users (id) values (1)"))
          .hasMessageContaining("duplicate key");
      connection.setAutoCommit(false);
      run(connection, "delete from users");
      connection.rollback();
      try (PreparedStatement batch =
          connection.prepareStatement("update users set name = ? where id = ?")) {
        for (int id = 3; id < 6; id++) {
          batch.setString(1, "Zo\u00eb " + id);
          batch.setInt(2, id);
          batch.addBatch();
        }
        batch.executeBatch();
      }
      try (PreparedStatement cursor =
          connection.prepareStatement("select password from users order by id")) {
        cursor.setFetchSize(3);
        int count = 0;
        for (ResultSet rows = cursor.executeQuery(); rows.next(); ) {
          count++;
        }
        assertThat(count).isEqualTo(8);
      }
      CopyManager copy = connection.unwrap(PGConnection.class).getCopyAPI();
      assertThat(
              copy.copyIn(
                  "copy users (id, name, password) from stdin (format csv)",
                  new StringReader("20,\"a,\nb\",moss\n21,cy,\"ivy\"\"s\"\n"),
                  7))
          .isEqualTo(2);
      assertThat(copy.copyOut("copy users (id, password) to stdout", new StringWriter()))
          .isEqualTo(10);
      connection.commit();
    }
  }

  static String users(String database) throws Exception {
    return postgres.sql(database, "select * from users order by id");
  }
}
