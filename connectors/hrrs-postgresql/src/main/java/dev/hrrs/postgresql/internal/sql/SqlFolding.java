package dev.hrrs.postgresql.internal.sql;

import java.util.regex.Pattern;

/** Names a statement by its text with a question mark for each value, as reports group it. */
public final class SqlFolding {
  private static final Pattern LIST =
      Pattern.compile("(?i)(\\bIN ?\\(|\\bARRAY ?\\[) ?\\?(?: ?, ?\\?)++");

  private SqlFolding() {}

  public static String fold(SqlStatement statement) {
    StringBuilder out = new StringBuilder();
    int firstRowEnd = -1;
    for (int i = 0; i < statement.size(); i++) {
      SqlToken token = statement.at(i);
      out.append(i > 0 && statement.at(i - 1).to() < token.from() ? " " : "");
      boolean signed = isSign(statement, i);
      out.append(signed || token.isValue() ? "?" : token.text());
      i += signed ? 1 : 0;
      firstRowEnd = token.is("values") ? statement.closerOf(i + 1) : firstRowEnd;
      // The number of rows is a value too.

      for (boolean rows = i == firstRowEnd;
          rows && statement.at(i + 1).is(",") && statement.at(i + 2).is("("); ) {
        i = statement.closerOf(i + 2);
      }
    }
    return out.indexOf(",") < 0 ? out.toString() : LIST.matcher(out).replaceAll("$1?");
  }

  private static boolean isSign(SqlStatement statement, int index) {
    SqlToken minus = statement.at(index);
    if (!minus.is("-")) {
      return false;
    }
    SqlToken before = statement.at(index - 1);
    SqlToken number = statement.at(index + 1);
    return number.kind() == SqlToken.Kind.NUMBER
        && number.from() == minus.to()
        && (before.kind() == SqlToken.Kind.SYMBOL
            ? !before.is(")") && !before.is("]")
            : before.to() < minus.from());
  }
}
