package dev.hrrs.postgresql.internal.wire;

import dev.hrrs.postgresql.internal.sql.SqlFolding;
import dev.hrrs.postgresql.internal.sql.SqlStatement;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** SQL that a client has sent, and what the server has said of it. Its texts are {@link Octets}. */
public final class Statement {
  private static final int LONGEST_GROUP = 300;

  /** {@code binary} holds only in the answer to a simple query; otherwise the portal tells. */
  public record Column(String name, int type, boolean binary) {}

  private final String sql;
  private @Nullable String folded;
  private List<SqlStatement> naming = List.of();
  private List<Integer> types;

  /** Null until it has been described. */
  private @Nullable List<Column> columns;

  public Statement(String sql, List<Integer> types) {
    this.sql = sql;
    this.types = types;
  }

  public String sql() {
    return sql;
  }

  /** Of its parameters; 0 or absent where the server is to choose. */
  public List<Integer> types() {
    return types;
  }

  void types(List<Integer> described) {
    types = described;
  }

  public @Nullable List<Column> columns() {
    return columns;
  }

  void columns(List<Column> described) {
    columns = described;
  }

  String folded() {
    if (folded == null) {
      List<SqlStatement> statements = SqlStatement.split(sql);
      for (SqlStatement each : statements) {
        if (each.declaredName() != null || each.usedName() != null) {
          naming = statements;
        }
      }
      folded =
          statements.size() == 1
              ? shorten(Octets.toText(SqlFolding.fold(statements.get(0))))
              : group(statements.stream().map(SqlFolding::fold).map(Octets::toText));
    }
    return folded;
  }

  /** Its statements if one of them declares or uses a name, and otherwise none. */
  List<SqlStatement> naming() {
    folded();
    return naming;
  }

  static String group(Stream<String> folded) {
    return shorten(folded.distinct().collect(Collectors.joining("; ")));
  }

  /** Long statements of one table start alike, and so the rest goes into a hash. */
  private static String shorten(String text) {
    return text.length() <= LONGEST_GROUP
        ? text
        : text.substring(0, text.offsetByCodePoints(LONGEST_GROUP - 20, -1))
            + "... #"
            + HexFormat.of().toHexDigits(text.hashCode());
  }
}
