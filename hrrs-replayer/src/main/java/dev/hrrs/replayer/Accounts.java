package dev.hrrs.replayer;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * Test accounts, one for each recorded user and each copy. A column's name is that of the field
 * which it replaces, such as {@code username}.
 */
public final class Accounts {
  private final String source;
  private final List<String> columns;
  private final List<List<String>> rows;

  private Accounts(String source, List<String> columns, List<List<String>> rows) {
    this.source = source;
    this.columns = List.copyOf(columns);
    this.rows = rows.stream().map(List::copyOf).toList();
    if (columns.isEmpty() || rows.stream().anyMatch(row -> row.size() != columns.size())) {
      throw new IllegalArgumentException("each account needs one value for each column");
    }
  }

  /** Each row has a value for each column. */
  public static Accounts of(List<String> columns, List<List<String>> rows) {
    return new Accounts("the list of accounts", columns, rows);
  }

  /** Reads a CSV file with a row of field names on top, however a spreadsheet saved it. */
  public static Accounts read(Path file) throws IOException {
    List<List<String>> table = AccountsFile.read(file);
    return new Accounts(file.toString(), table.get(0), table.subList(1, table.size()));
  }

  public List<String> columns() {
    return columns;
  }

  public int size() {
    return rows.size();
  }

  /** Both count from 0. */
  public String value(int account, int column) {
    return rows.get(account).get(column);
  }

  /** Says where they are from, and shows none of them. */
  @Override
  public String toString() {
    return source;
  }
}
