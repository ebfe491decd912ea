package dev.hrrs.postgresql.internal.sql;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One statement's tokens, without comments, and with its brackets paired. */
public final class SqlStatement {
  private static final SqlToken NONE = new SqlToken(SqlToken.Kind.SYMBOL, 0, 0, "");
  public static final SqlStatement EMPTY = new SqlStatement(List.of());

  private static final Set<String> AFTER_LIST =
      Set.of(
          "from",
          "into",
          "where",
          "group",
          "having",
          "window",
          "order",
          "limit",
          "offset",
          "fetch",
          "for",
          "union",
          "intersect",
          "except",
          "on",
          "returning");
  private static final Set<String> READING =
      Set.of(
          "select",
          "show",
          "fetch",
          "begin",
          "start",
          "commit",
          "end",
          "rollback",
          "set",
          "reset",
          "discard",
          "deallocate",
          "savepoint",
          "release");
  static final Set<String> SET_OPERATIONS = Set.of("union", "intersect", "except");

  /** The tokens from one index up to another. */
  public record Range(int from, int to) {}

  private final List<SqlToken> tokens;
  private int @Nullable [] closers;

  private SqlStatement(List<SqlToken> tokens) {
    this.tokens = tokens;
  }

  /** The statements that the server would answer, so none that is empty. */
  public static List<SqlStatement> split(String sql) {
    List<SqlStatement> statements = new ArrayList<>(1);
    List<SqlToken> current = new ArrayList<>();
    int depth = 0;
    for (SqlToken token : SqlLexer.tokens(sql)) {
      if (token.is(";") && depth == 0) {
        if (!current.isEmpty()) {
          statements.add(new SqlStatement(current));
          current = new ArrayList<>();
        }
      } else if (token.kind() != SqlToken.Kind.COMMENT) {
        // A rule's actions, and a function's body after BEGIN ATOMIC, have semicolons of their own.

        boolean body =
            token.is("atomic") && !current.isEmpty() && current.get(current.size() - 1).is("begin");
        depth = Math.max(0, depth + (opens(token) || body ? 1 : closes(token) ? -1 : 0));
        current.add(token);
      }
    }
    if (!current.isEmpty()) {
      statements.add(new SqlStatement(current));
    }
    return statements;
  }

  static boolean opens(SqlToken token) {
    return token.is("(") || token.is("[") || token.is("case");
  }

  private static boolean closes(SqlToken token) {
    return token.is(")") || token.is("]") || token.is("end");
  }

  public int size() {
    return tokens.size();
  }

  /** Outside the statement, one that is nothing. */
  public SqlToken at(int index) {
    return index >= 0 && index < tokens.size() ? tokens.get(index) : NONE;
  }

  /**
   * The index of what closes this token; its own if it opens nothing, and the size if nothing
   * closes it.
   */
  public int closerOf(int index) {
    if (closers == null) {
      closers = new int[tokens.size()];
      Deque<Integer> open = new ArrayDeque<>();
      for (int i = 0; i < tokens.size(); i++) {
        closers[i] = opens(at(i)) ? tokens.size() : i;
        if (opens(at(i))) {
          open.push(i);
        } else if (closes(at(i)) && !open.isEmpty()) {
          closers[open.pop()] = i;
        }
      }
    }
    return index < closers.length ? closers[index] : index;
  }

  /** Its first word, in lower case. */
  public String verb() {
    return tokens.stream().filter(token -> !token.is("(")).findFirst().orElse(NONE).name();
  }

  /** The first of these words outside brackets, or the range's end. */
  public int find(Range range, Set<String> words) {
    int index = range.from();
    while (index < range.to() && !at(index).isIn(words)) {
      index = closerOf(index) + 1;
    }
    return Math.min(index, range.to());
  }

  /** What stands between the commas. */
  public List<Range> items(Range list) {
    List<Range> items = new ArrayList<>();
    for (int from = list.from(); from < list.to(); ) {
      int comma = find(new Range(from, list.to()), Set.of(","));
      items.add(new Range(from, comma));
      from = comma + 1;
    }
    return items;
  }

  public Range inside(int open) {
    return new Range(open + 1, closerOf(open));
  }

  public List<String> namesInside(int open) {
    return items(inside(open)).stream().map(item -> at(item.from()).name()).toList();
  }

  /** The query that gives its rows: itself, without any brackets or a COPY around it. */
  private Range query() {
    Range range = at(0).is("copy") && at(1).is("(") ? inside(1) : new Range(0, size());
    while (at(range.from()).is("(") && closerOf(range.from()) == range.to() - 1) {
      range = inside(range.from());
    }
    return range;
  }

  /**
   * A SELECT may write too: into a table, or through a function, which is then mostly all that it
   * calls.
   */
  public boolean mayWrite() {
    return !READING.contains(verb())
        || (verb().equals("select")
            && !at(find(new Range(0, size()), Set.of("from", "into"))).is("from"));
  }

  public boolean ordersItsRows() {
    Range query = query();
    return at(find(query, Set.of("order")) + 1).is("by");
  }

  /** The cursor or the statement that it makes, with DECLARE or PREPARE; otherwise null. */
  public @Nullable String declaredName() {
    return at(0).is("declare") || at(0).is("prepare") ? at(1).name() : null;
  }

  /** The one that its rows come from, with FETCH or EXECUTE; otherwise null. */
  public @Nullable String usedName() {
    return at(0).is("fetch") ? at(size() - 1).name() : at(0).is("execute") ? at(1).name() : null;
  }

  public boolean hasSetOperation() {
    return tokens.stream().anyMatch(token -> token.isIn(SET_OPERATIONS));
  }

  /** The expressions after its RETURNING or its first SELECT. */
  public List<Range> outputs() {
    Range query = query();
    int returning = find(query, Set.of("returning"));
    return listAfter(
        returning < query.to() ? returning : find(query, Set.of("select")), query.to());
  }

  List<Range> listAfter(int keyword, int end) {
    int from = keyword + 1;
    if (at(from).is("distinct") || at(from).is("all")) {
      from = at(from + 1).is("on") ? closerOf(from + 2) + 1 : from + 1;
    }
    return from >= end ? List.of() : items(new Range(from, find(new Range(from, end), AFTER_LIST)));
  }

  /** Whether it stands for several columns, so that those after it can't be counted. */
  public boolean isStar(Range output) {
    return at(output.to() - 1).is("*");
  }

  /** The index after a table's name, which may have a schema. */
  public int afterName(int from) {
    int index = from + 1;
    while (at(index).is(".")) {
      index += 2;
    }
    return index;
  }
}
