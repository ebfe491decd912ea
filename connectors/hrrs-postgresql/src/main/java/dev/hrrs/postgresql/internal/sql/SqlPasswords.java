package dev.hrrs.postgresql.internal.sql;

import dev.hrrs.content.spi.coding.Edit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Takes the passwords out of statements that set them. */
public final class SqlPasswords {
  private static final int MAX_NESTING = 4;

  private SqlPasswords() {}

  /**
   * A role's clause goes whole, so that a replay neither sets a known password nor locks anyone
   * out.
   */
  public static String leftOut(String sql) {
    return leftOut(sql, 0);
  }

  private static String leftOut(String sql, int depth) {
    List<Edit> edits = new ArrayList<>();
    for (SqlStatement statement : SqlStatement.split(sql)) {
      boolean holdsCode =
          depth < MAX_NESTING
              && (depth > 0 || statement.at(0).is("do") || statement.at(0).is("create"));
      boolean defines = false;
      boolean ofRole = false;
      for (int i = 0; i < statement.size(); i++) {
        SqlToken token = statement.at(i);
        if (token.is("create") || token.is("alter")) {
          defines = true;
          ofRole =
              Stream.of("role", "user", "group").anyMatch(statement.at(i + 1)::is)
                  && !statement.at(i + 2).is("mapping");
        } else if (token.kind() == SqlToken.Kind.STRING
            && defines
            && statement.at(i - 1).isName()
            && statement.at(i - 1).name().equals("password")) {
          int from =
              !ofRole
                  ? token.from()
                  : statement.at(statement.at(i - 2).is("encrypted") ? i - 2 : i - 1).from();
          edits.add(new Edit(from, token.to(), ofRole ? "/* password left out */" : "''"));
        } else if (token.kind() == SqlToken.Kind.STRING && holdsCode) {
          String code = leftOut(token.value(), depth + 1);
          if (!code.equals(token.value())) {
            edits.add(new Edit(token.from(), token.to(), SqlToken.quote(code)));
          }
        }
      }
    }
    return Edit.apply(sql, edits);
  }
}
