package dev.hrrs.system.applications;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.sqlite.SQLiteConfig;

/** Reads an application's database from its file, so that no check relies on the application. */
record SqliteDatabase(Path file) {
  /** Each row of the result, with its columns joined by {@code " | "}. */
  List<String> rows(String query) throws SQLException {
    SQLiteConfig settings = new SQLiteConfig();
    settings.setReadOnly(true);
    settings.setBusyTimeout(30_000);
    try (Connection connection = settings.createConnection("jdbc:sqlite:" + file);
        Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(query)) {
      List<String> rows = new ArrayList<>();
      while (result.next()) {
        StringJoiner row = new StringJoiner(" | ");
        for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
          Object value = result.getObject(column);
          row.add(value instanceof byte[] bytes ? Upload.describe(bytes) : String.valueOf(value));
        }
        rows.add(row.toString());
      }
      return rows;
    }
  }

  /** Every row of these tables with all of its columns, ids included, after the table's name. */
  List<String> dump(String... tables) throws SQLException {
    List<String> rows = new ArrayList<>();
    for (String table : tables) {
      rows.addAll(rows("select '%1$s', * from %1$s".formatted(table)));
    }
    return rows;
  }
}
