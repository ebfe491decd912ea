package dev.hrrs.postgresql.internal.sql;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the columns that each literal and parameter of a statement is stored in, or compared with.
 */
public final class ValueNames {
  /**
   * Among the names of a value that goes into a column which the statement does not name. No name
   * has a NUL.
   */
  public static final String UNKNOWN = "\0";

  private static final int MAX_NAMES = 8;
  private static final int MAX_DEPTH = 64;

  /** What follows one of these is still about the name before the bracket that it is in. */
  private static final Set<String> JOINERS =
      Set.of(",", "and", "or", "when", "then", "else", "select");

  private static final Set<String> SEPARATORS =
      Set.of(
          "from",
          "where",
          "set",
          "on",
          "join",
          "having",
          "group",
          "order",
          "limit",
          "offset",
          "fetch",
          "returning",
          "union",
          "intersect",
          "except",
          "values",
          "using",
          "do",
          "window",
          ";");
  private static final Set<String> OPERATORS =
      Set.of(
          "=", "<", ">", "~", "@", "&", "like", "ilike", "similar", "in", "between", "as", "is",
          "to", "default");
  private static final Set<String> OTHER_WORDS =
      Set.of(
          "not",
          "null",
          "true",
          "false",
          "any",
          "all",
          "array",
          "distinct",
          "escape",
          "row",
          "and",
          "local",
          "session");
  private static final Set<String> WITH_PAIRS =
      Set.of("set_config", "json_build_object", "jsonb_build_object");

  private final SqlStatement sql;
  private final Function<String, @Nullable List<String>> tables;
  private final Map<Integer, Set<String>> names = new HashMap<>();

  /** {@code tables} gives a table's columns in their order, where they are known. */
  public ValueNames(SqlStatement sql, Function<String, @Nullable List<String>> tables) {
    this.sql = sql;
    this.tables = tables;
    int ownValues = -1;
    for (int i = 0; i < sql.size(); i++) {
      SqlToken token = sql.at(i);
      if (token.is("insert")) {
        ownValues = insert(i);
      } else if (token.is("values") && i != ownValues && !sql.verb().equals("create")) {
        rows(i + 1, List.of());
      } else if (sql.at(i + 1).is("(") && (token.is("unnest") || sql.at(i - 1).is("execute"))) {
        add(sql.inside(i + 1), List.of(UNKNOWN));
      } else if (sql.at(i + 1).is("(") && token.isIn(WITH_PAIRS)) {
        pairs(sql.items(sql.inside(i + 1)));
      }
    }
    clauses(new SqlStatement.Range(0, sql.size()), List.of(), 0);
  }

  /** Of the value at this index. */
  public List<String> of(int index) {
    return List.copyOf(names.getOrDefault(index, Set.of()));
  }

  /** Whether it is part of the statement's shape: a type's size, or a key of JSON. */
  public static boolean isSyntax(SqlStatement sql, int index) {
    if (sql.at(index).kind() != SqlToken.Kind.NUMBER) {
      return isJsonKey(sql, index);
    }
    int open =
        sql.at(index - 1).is(",") && sql.at(index - 2).kind() == SqlToken.Kind.NUMBER
            ? index - 3
            : index - 1;
    return sql.at(open).is("(")
        && (sql.at(open - 2).is("::")
            || sql.at(open - 2).is("as")
            || sql.at(0).is("create")
            || sql.at(0).is("alter"));
  }

  static boolean isJsonKey(SqlStatement sql, int index) {
    return sql.at(index).kind() == SqlToken.Kind.STRING
        && sql.at(index - 1).is(">")
        && ((sql.at(index - 2).is("-") && !sql.at(index - 3).is("<"))
            || (sql.at(index - 2).is(">") && sql.at(index - 3).is("-")));
  }

  /** Returns where its VALUES would be. A MERGE has an INSERT with no table. */
  private int insert(int keyword) {
    int at = keyword + 1;
    List<String> columns = null;
    if (sql.at(at).is("into")) {
      at = sql.afterName(at + 1);
      columns = tables.apply(sql.at(at - 1).name());
      at += sql.at(at).is("as") ? 2 : 0;
    }
    if (sql.at(at).is("(") && !sql.at(at + 1).is("select")) {
      columns = sql.namesInside(at);
      at = sql.closerOf(at) + 1;
    }
    at += sql.at(at).is("overriding") ? 3 : 0;
    columns = columns == null ? List.of() : columns;
    if (sql.at(at).is("values")) {
      rows(at + 1, columns);
      return at;
    }
    SqlStatement.Range query =
        sql.at(at).is("(") ? sql.inside(at) : new SqlStatement.Range(at, sql.size());
    for (int select = sql.find(query, Set.of("select", ")"));
        sql.at(select).is("select");
        select = sql.find(new SqlStatement.Range(select + 1, query.to()), Set.of("select", ")"))) {
      int end = sql.find(new SqlStatement.Range(select, query.to()), Set.of(")", "union"));
      byPosition(sql.listAfter(select, end), columns);
    }
    return -1;
  }

  private void rows(int first, List<String> columns) {
    for (int open = first;
        sql.at(open).is("(");
        open = sql.at(sql.closerOf(open) + 1).is(",") ? sql.closerOf(open) + 2 : -1) {
      byPosition(sql.items(sql.inside(open)), columns);
    }
  }

  private void byPosition(List<SqlStatement.Range> items, List<String> columns) {
    for (int i = 0; i < items.size(); i++) {
      add(items.get(i), List.of(items.size() <= columns.size() ? columns.get(i) : UNKNOWN));
    }
  }

  private void pairs(List<SqlStatement.Range> arguments) {
    for (int i = 0; i + 1 < arguments.size(); i += 2) {
      SqlToken key = sql.at(arguments.get(i).from());
      add(
          arguments.get(i + 1),
          List.of(
              key.kind() == SqlToken.Kind.STRING
                  ? key.value().substring(key.value().lastIndexOf('.') + 1)
                  : UNKNOWN));
    }
  }

  private void add(SqlStatement.Range range, List<String> found) {
    for (int i = range.from(); i < range.to() && !found.isEmpty(); i++) {
      if (sql.at(i).isValue()) {
        names.computeIfAbsent(i, unused -> new LinkedHashSet<>()).addAll(found);
      }
    }
  }

  private void clauses(SqlStatement.Range range, List<String> outer, int depth) {
    if (depth > MAX_DEPTH) {
      add(range, List.of(UNKNOWN));
      return;
    }
    List<String> inherited = outer;
    boolean between = false;
    for (int from = range.from(), i = from; from < range.to(); ) {
      SqlToken token = sql.at(i);
      boolean belongs =
          (between && token.is("and")) || (token.is("from") && sql.at(i - 1).is("distinct"));
      between = token.is("between") || (between && !belongs);
      if (i >= range.to() || (!belongs && (token.isIn(JOINERS) || token.isIn(SEPARATORS)))) {
        clause(new SqlStatement.Range(from, Math.min(i, range.to())), inherited, depth);
        inherited = token.isIn(JOINERS) || token.is("values") ? inherited : List.of();
        from = ++i;
      } else {
        i = sql.closerOf(i) + 1;
      }
    }
  }

  private void clause(SqlStatement.Range range, List<String> inherited, int depth) {
    if (comparesRows(range)) {
      return;
    }
    List<String> own =
        sql.find(range, OPERATORS) < range.to() ? identifiers(sql, range) : List.of();
    // What follows AS may be a cast's type, and the value is then still the outer name's.

    List<String> found =
        own.isEmpty() || sql.at(sql.find(range, OPERATORS)).is("as")
            ? Stream.concat(inherited.stream(), own.stream()).limit(2 * MAX_NAMES).toList()
            : own;
    for (int i = range.from(); i < range.to(); i = sql.closerOf(i) + 1) {
      if (SqlStatement.opens(sql.at(i))) {
        clauses(sql.inside(i), found, depth + 1);
      } else if (sql.at(i).isValue()) {
        // As in PASSWORD 'x', and in 'x' alias.

        SqlToken beside =
            i > range.from() && sql.at(i - 1).isName()
                ? sql.at(i - 1)
                : i + 1 < range.to() ? sql.at(i + 1) : sql.at(-1);
        add(
            new SqlStatement.Range(i, i + 1),
            found.isEmpty() && beside.isName() ? List.of(beside.name()) : found);
      }
    }
  }

  /**
   * Names the values of {@code (a, b) = (1, 2)} and {@code (a, b) IN ((1, 2), (3, 4))} one by one.
   */
  private boolean comparesRows(SqlStatement.Range range) {
    int operator = sql.closerOf(range.from()) + 1;
    int right = operator + (sql.at(operator + 1).is("row") ? 2 : 1);
    int first = sql.at(operator).is("in") ? right + 1 : right;
    if (!sql.at(range.from()).is("(")
        || !(sql.at(operator).is("=") || sql.at(operator).is("in"))
        || !sql.at(first).is("(")
        || sql.at(first + 1).is("select")
        || sql.closerOf(right) != range.to() - 1) {
      return false;
    }
    List<SqlStatement.Range> left = sql.items(sql.inside(range.from()));
    if (left.size() < 2
        || !left.stream()
            .allMatch(
                item -> sql.afterName(item.from()) == item.to() && sql.at(item.from()).isName())) {
      return false;
    }
    List<String> columns = left.stream().map(item -> sql.at(item.to() - 1).name()).toList();
    if (first == right) {
      byPosition(sql.items(sql.inside(first)), columns);
    } else {
      rows(first, columns);
    }
    return true;
  }

  private static List<String> identifiers(SqlStatement sql, SqlStatement.Range range) {
    List<String> found = new ArrayList<>();
    for (int i = range.from(); i < range.to() && found.size() < MAX_NAMES; i++) {
      SqlToken token = sql.at(i);
      if (token.is("case") || (token.is("(") && sql.at(i + 1).is("select"))) {
        i = sql.closerOf(i);
      } else if (isJsonKey(sql, i)) {
        found.add(token.value());
      } else if (token.isName()
          && !token.isIn(OPERATORS)
          && !token.isIn(OTHER_WORDS)
          && !sql.at(i + 1).is("(")
          && !sql.at(i + 1).is(".")
          && !sql.at(i - 1).is("::")) {
        found.add(token.name());
      }
    }
    return found;
  }
}
