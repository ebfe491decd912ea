package dev.hrrs.postgresql.internal.sql;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds what each column of a query's result is made from, so that an alias hides nothing. It names
 * too much rather than too little.
 */
public final class OutputNames {
  private static final int MAX_NAMES = 64;
  private static final Set<String> SELECT = Set.of("select");

  private final SqlStatement sql;

  /** Of every select list in the statement. */
  private final Map<String, Set<String>> aliases = new HashMap<>();

  private final List<Set<String>> columns = new ArrayList<>();

  /** {@code given} are the names of the result's columns, as far as they are known. */
  public OutputNames(SqlStatement sql, int count, List<String> given) {
    this.sql = sql;
    for (int i = 0; i < count; i++) {
      columns.add(
          new LinkedHashSet<>(
              given.subList(Math.min(i, given.size()), Math.min(i + 1, given.size()))));
    }
    for (int i = 0; i < sql.size(); i++) {
      if (sql.at(i).is("select")) {
        listAt(i).stream()
            .filter(item -> item.to() - item.from() > 1)
            .forEach(
                item ->
                    aliases
                        .computeIfAbsent(
                            sql.at(item.to() - 1).name(), unused -> new LinkedHashSet<>())
                        .addAll(sources(item)));
      }
    }
    add(sql.outputs());
    for (int i = 0; i < sql.size(); i++) {
      // A branch at any depth may be the one that the rows come from.

      if (sql.at(i).isIn(SqlStatement.SET_OPERATIONS)) {
        int select = i + 1;
        while (select < sql.size() && !sql.at(select).isIn(SELECT)) {
          select++;
        }
        add(listAt(select));
      }
    }
  }

  private List<SqlStatement.Range> listAt(int select) {
    return sql.listAfter(
        select,
        sql.find(new SqlStatement.Range(Math.min(select, sql.size()), sql.size()), Set.of(")")));
  }

  /** After a star, they can be counted only from the end. */
  private void add(List<SqlStatement.Range> items) {
    int count = Math.min(items.size(), columns.size());
    for (int i = 0; i < count && !sql.isStar(items.get(i)); i++) {
      columns.get(i).addAll(sources(items.get(i)));
    }
    for (int i = 1;
        items.stream().anyMatch(sql::isStar)
            && i <= count
            && !sql.isStar(items.get(items.size() - i));
        i++) {
      columns.get(columns.size() - i).addAll(sources(items.get(items.size() - i)));
    }
  }

  private Set<String> sources(SqlStatement.Range item) {
    Set<String> names = new LinkedHashSet<>();
    for (int i = item.from(); i < item.to() && names.size() <= MAX_NAMES; i++) {
      SqlToken token = sql.at(i);
      if ((token.is("count") || token.is("exists")) && sql.at(i + 1).is("(")) {
        i = sql.closerOf(i + 1);
      } else if (ValueNames.isJsonKey(sql, i)) {
        names.add(token.value());
      } else if (token.isName()
          && !token.is("as")
          && !sql.at(i + 1).is("(")
          && !sql.at(i + 1).is(".")
          && !sql.at(i - 1).is("::")) {
        names.add(token.name());
      }
    }
    return names;
  }

  public List<String> of(int column) {
    List<String> names = new ArrayList<>(columns.get(column));
    for (int i = 0; i < names.size() && names.size() <= MAX_NAMES; i++) {
      aliases.getOrDefault(names.get(i), Set.of()).stream()
          .filter(name -> !names.contains(name))
          .toList()
          .forEach(names::add);
    }
    return names.size() > MAX_NAMES ? List.of(ValueNames.UNKNOWN) : names;
  }
}
