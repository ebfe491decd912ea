package dev.hrrs.postgresql.internal.sql;

import java.util.stream.Stream;

/** Takes the passwords out of statements that set them. */
public final class SqlPasswords {
  private SqlPasswords() {}

  /**
   * A role's clause goes whole, so that a replay neither sets a known password nor locks anyone
   * out.
   */
  public static String leftOut(String sql) {
    StringBuilder out = new StringBuilder();
    int copied = 0;
    for (SqlStatement statement : SqlStatement.split(sql)) {
      boolean ofRole =
          Stream.of("role", "user", "group").anyMatch(statement.at(1)::is)
              && !statement.at(2).is("mapping");
      for (int i = 2;
          (statement.at(0).is("create") || statement.at(0).is("alter")) && i < statement.size();
          i++) {
        SqlToken value = statement.at(i);
        if (value.kind() == SqlToken.Kind.STRING
            && statement.at(i - 1).isName()
            && statement.at(i - 1).name().equals("password")) {
          int from =
              !ofRole
                  ? value.from()
                  : statement.at(statement.at(i - 2).is("encrypted") ? i - 2 : i - 1).from();
          out.append(sql, copied, from).append(ofRole ? "/* password left out */" : "''");
          copied = value.to();
        }
      }
    }
    return out.append(sql, copied, sql.length()).toString();
  }
}
