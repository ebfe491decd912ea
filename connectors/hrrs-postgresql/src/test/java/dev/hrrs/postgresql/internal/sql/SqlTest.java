package dev.hrrs.postgresql.internal.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SqlTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          UPDATE t1 SET a = a + -12.5e3 /* why /* nested */ */ WHERE "b 2" = 'it''s' | UPDATE t1 SET a = a + ? WHERE "b 2" = ?
          select a-1, $1, E'\\'x', $x$ ; $x$ from t where id IN (1, 2, $3)           | select a-?, ?, ?, ? from t where id IN (?)
          insert into t values (1, -2), (3, null) returning id -- done               | insert into t values (?, ?) returning id
          """)
  void foldsValues(String sql, String folded) {
    assertThat(SqlStatement.split(sql)).map(SqlFolding::fold).containsExactly(folded);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          select 1 from t where t.a = 'x' and 'x' <> "B" or c between 'x' and 'x' limit 'x'     | [a] [B] [c] [c] []
          update t set a = crypt('x', 'x'), b = case when c = 'x' then 'x' end where d in ('x') | [a] [a] [c] [b] [d]
          insert into s.t (a, b) values ('x', lower('x')), ('x', 'x') on conflict (a) do update set b = 'x' | [a] [b] [a] [b] [b]
          insert into t (a, b) select 'x', 'x' from u where (c, d) = ('x', 'x')                 | [a] [b] [c] [d]
          insert into t values ('x')                                                            | [?]
          update t set a = v.p from (values ('x')) v(p) where j ->> 'k' = 'x'                   | [?] [j, k]
          select set_config('app.token', 'x', true), 'x' as a, f('x')                           | [token] [a] []
          execute p('x')                                                                        | [?]
          """)
  void namesTheColumnsOfValues(String text, String expected) {
    SqlStatement sql = SqlStatement.split(text).get(0);
    ValueNames names = new ValueNames(sql, table -> null);
    assertThat(
            IntStream.range(0, sql.size())
                .filter(i -> sql.at(i).text().equals("'x'"))
                .mapToObj(i -> names.of(i).toString().replace(ValueNames.UNKNOWN, "?"))
                .collect(joining(" ")))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "select a from t order by a, true",
    "(select a from t ORDER BY a), true",
    "copy (select a from t order by a) to stdout, true",
    "select rank() over (order by a) from t, false",
    "select * from (select a from t order by a) s, false"
  })
  void onlyAnOuterOrderCounts(String sql, boolean ordered) {
    assertThat(SqlStatement.split(sql).get(0).ordersItsRows()).isEqualTo(ordered);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select 1, case when ok then ssn end as x",
        "select 1, (select ssn from u) s",
        "select 1, anon.x from (select ssn as x from u) anon",
        "select 1, 'a' union all (select 2, ssn from u)",
        "select *, upper(ssn) x from u",
        "update u set a = 1 returning id, j ->> 'ssn'"
      })
  void anAliasHidesNoColumn(String text) {
    OutputNames names = new OutputNames(SqlStatement.split(text).get(0), 2, List.of("one", "two"));
    assertThat(names.of(0)).doesNotContain("ssn");
    assertThat(names.of(1)).contains("two", "ssn");
  }

  @Test
  void leavesPasswordsOut() {
    assertThat(
            SqlPasswords.leftOut(
                "do $$ begin if true then create role r password 'tulip'; execute 'alter role r"
                    + " password $a$rose$a$'; end if; end $$"))
        .doesNotContain("tulip", "rose")
        .contains("create role r /*");
    assertThat(
            SqlPasswords.leftOut(
                "ALTER USER a ENCRYPTED PASSWORD 'x' LOGIN; create user mapping for a server s"
                    + " options (password 'x'); select password 'y'"))
        .isEqualTo(
            "ALTER USER a /* password left out */ LOGIN; create user mapping for a server s options"
                + " (password ''); select password 'y'");
  }
}
