package dev.hrrs.system.messages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.testing.Postgres;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Traffic;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class PostgresCompareIT extends PostgresTestBase {

  private static String instances(String first, String second, String candidate) {
    return "--json diff.json --baseline "
        + postgres.url(first)
        + " --baseline "
        + postgres.url(second)
        + " --candidate "
        + postgres.url(candidate);
  }

  @Test
  void diffFindsRowsColumnsTagsAndErrorsButNotWhatEveryServerHasOfItsOwn() throws Exception {
    String database =
        postgres.newDatabase(USERS + "; create table gone (); create view wide as select 1 as a");
    List<String> all =
        List.of(postgres.copyOf(database), postgres.copyOf(database), postgres.copyOf(database));
    // The same rows in another order, and then the changes that are to be found.

    postgres.sql(
        all.get(2),
        "update users set email = 'bob@evil.test' where id = 2; update users set name = name where"
            + " id = 1; drop table gone; drop view wide; create view wide as select 1::bigint as"
            + " a");
    Listening proxy = recorder("run.csv");
    psql(
        proxy.port(),
        database,
        "select id, name from users",
        "select id * i % 7, random() from users, generate_series(1, 300) i",
        "select name, random(), now(), clock_timestamp(), gen_random_uuid() from users",
        "select pg_backend_pid() as pid, version()",
        "select current_database()",
        "select name from users order by ctid",
        "declare k cursor with hold for select upper(name) from users order by ctid",
        "fetch all from k",
        "prepare p as select name from users",
        "execute p",
        "select id, email from users",
        "select * from gone",
        "select repeat(email, case when email like '%evil%' then 9999 else 1 end) from users",
        "select * from wide",
        "update users set born = null where email like '%evil%'");
    proxy.stop();

    Program.Result result =
        hrrs(
            "diff -i run.csv --max-payload-size 64k "
                + instances(all.get(0), all.get(1), all.get(2))
                + " --same "
                + all.get(0)
                + "="
                + all.get(1)
                + " --same "
                + all.get(0)
                + "="
                + all.get(2));

    assertThat(findings("diff.json"))
        .as(result.toString())
        .containsExactlyInAnyOrder(
            "select name from users order by ctid | $.rows | order",
            "fetch all from k | $.rows | order",
            "select id, email from users | $.rows[*].email | value",
            "select * from gone | status | value",
            "select repeat(email, case when email like ? then ? else ? end) from users | $.cut |"
                + " added",
            "select * from wide | $.columns | value",
            "update users set born = null where email like ? | $.tag | value");
    assertThat(result.out())
        .contains(
            "bob@evil.test", "id: 2, email: \"bob@shop.test\"", "error 42P01", "like '%evil%'");
    assertThat(result.code()).isOne();
  }

  @Test
  void equalDatabasesGiveNoFindingThoughTheirClientsWaitedForEachOthersLocks() throws Exception {
    String database = postgres.newDatabase(USERS);
    postgres.client("pgbench", "-iq", postgres.url(database)).await();
    List<String> all =
        List.of(postgres.copyOf(database), postgres.copyOf(database), postgres.copyOf(database));
    Listening proxy = recorder("run.csv");
    postgres
        .client("pgbench", "-c4", "-t25", "-n", "-Mprepared", Postgres.url(proxy.port(), database))
        .await();
    useEverything(proxy.port(), database);
    proxy.stop();

    Program.Result result =
        hrrs("diff -i run.csv " + instances(all.get(0), all.get(1), all.get(2)));

    assertThat(result.code()).as(result.toString()).isZero();
    assertThat(postgres.sql(all.get(2), "select count(*) from pgbench_history")).isEqualTo("100");
  }

  @Test
  void shadowsGetEveryWriteAndTheClientOnlyTheFirstAnswer() throws Exception {
    String database = postgres.newDatabase(USERS);
    List<String> others = List.of(postgres.copyOf(database), postgres.copyOf(database));
    postgres.sql(others.get(1), "update users set email = 'other' where id = 1");
    Listening proxy = proxy(instances(database, others.get(0), others.get(1)));

    useEverything(proxy.port(), database);
    assertThat(psql(proxy.port(), database, "select email from users where id = 1").out())
        .isEqualTo("ann@shop.test\n");

    assertThat(proxy.stop().code()).isOne();
    assertThat(findings("diff.json"))
        .containsExactly("select email from users where id = ? | $.rows[*].email | value");
    assertThat(users(others.get(0))).isEqualTo(users(database));
  }

  @Test
  void theGuardGivesNoRowOfADifferenceAndNothingOfItsTransactionCommits() throws Exception {
    String database = postgres.newDatabase(USERS + "; create table extra (secret text)");
    List<String> others = List.of(postgres.copyOf(database), postgres.copyOf(database));
    postgres.sql(others.get(1), "insert into extra values ('leak')");
    Listening proxy =
        proxy("--enforce -o guarded.csv " + instances(database, others.get(0), others.get(1)));

    useEverything(proxy.port(), database);
    assertThat(
            psql(
                    proxy.port(),
                    database,
                    "select count(*), now() < 'infinity', random() < 2 from users",
                    "select now(), random()")
                .out())
        .startsWith("10|t|t\n20");
    assertThat(
            postgres
                .psql(
                    Postgres.url(proxy.port(), database).replace("s3cret", "wrong"),
                    "delete from users")
                .await()
                .err())
        .contains("password authentication failed");
    Program.Result denied =
        psql(
            proxy.port(),
            database,
            "begin",
            "delete from users",
            "select 'row' union all select secret from extra",
            "commit");

    assertThat(denied.out()).isEmpty();
    assertThat(denied.err()).contains("hrrs: the instances did not answer alike");
    assertThat(proxy.stop().code()).isOne();
    assertThat(users(database))
        .contains("ann", "ivy")
        .isEqualTo(users(others.get(0)))
        .isEqualTo(users(others.get(1)));
    assertThat(findings("diff.json")).allMatch(finding -> finding.contains("from extra"));
  }

  @Test
  void theExampleLeaksARowWithoutTheGuardAndNoneThroughIt() throws Exception {
    Program.Result result =
        Program.start(
                directory,
                "env",
                "HRRS_JAR=" + Program.packagedJar("hrrs"),
                "PATH=" + Program.JAVA.getParent() + ":" + System.getenv("PATH"),
                Prerequisites.projectRoot().resolve("examples/sql-guard/run.sh"),
                postgres.url("").replaceFirst("/$", ""))
            .await();

    assertThat(result.out())
        .as(result.err())
        .contains(
            "without the guard:\nann|buy milk\nbob|the safe",
            "An ordinary query, through the guard:\nann|buy milk\n\n",
            "The attack, through the guard:\nFATAL:  hrrs: ");
    assertThat(result.out().replaceAll("(?s).*The attack, through|The guard reported.*", ""))
        .doesNotContain("milk", "4711");
  }

  @Test
  void threeInstancesShareOneDatabaseAndEachStatementRunsOnce() throws Exception {
    String database =
        postgres.newDatabase(
            USERS + "; create table orders (id serial, at timestamptz default now(), item text)");
    String alone = postgres.copyOf(database);
    Listening proxy =
        proxy("--merge 3 --json diff.json --merge-timeout 20s --target " + postgres.url(database));
    List<Future<String>> instances = new ArrayList<>();
    for (int threshold : new int[] {0, 1, 3}) {
      instances.add(
          Traffic.meanwhile(
              () -> {
                useEverything(proxy.port(), database);
                // Each prepares its statements, and turns to binary, at another time.

                try (Connection connection =
                    jdbc(proxy.port(), database, "prepareThreshold=" + threshold)) {
                  StringBuilder ids = new StringBuilder();
                  for (int i = 0; i < 5; i++) {
                    ids.append(
                        run(
                            connection,
                            "insert into orders (item) values (?) returning id, at",
                            "cup"));
                  }
                  return ids.toString();
                }
              }));
    }
    for (Future<String> instance : instances) {
      assertThat(instance.get()).isEqualTo("12345");
    }
    List<Program> scripts = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      scripts.add(
          postgres.psql(
              Postgres.url(proxy.port(), database),
              "begin",
              "insert into orders (item) values ('pot')",
              "commit",
              "select count(*) from orders"));
    }
    for (Program script : scripts) {
      assertThat(script.await().out()).isEqualTo("6\n");
    }

    assertThat(
            postgres
                .psql(Postgres.url(proxy.port(), database).replace("s3cret", "wrong"), "select 1")
                .await()
                .err())
        .contains("password authentication failed");
    assertThat(
            postgres
                .psql(Postgres.url(proxy.port(), database).replace("app:", "postgres:"), "select 1")
                .await()
                .err())
        .contains("password authentication failed");
    Program.Result result = proxy.stop();
    assertThat(result.code()).as(result.toString()).isZero();
    useEverything(postgres.port(), alone);
    assertThat(users(database)).isEqualTo(users(alone));
  }

  @Test
  void anInstanceThatTheOthersHaveLeftCannotCommitAlone() throws Exception {
    String database = postgres.newDatabase(USERS);
    Listening proxy =
        proxy("--merge 2 --enforce --merge-timeout 3s --target " + postgres.url(database));
    try (Connection staying = jdbc(proxy.port(), database, "")) {
      staying.setAutoCommit(false);
      Future<String> leaving =
          Traffic.meanwhile(
              () -> {
                try (Connection other = jdbc(proxy.port(), database, "")) {
                  other.setAutoCommit(false);
                  return run(other, "delete from users");
                }
              });
      assertThat(run(staying, "delete from users")).isEqualTo(leaving.get()).isEqualTo("2");

      assertThatThrownBy(staying::commit).hasMessageContaining("did not ask alike");
    }
    assertThat(users(database)).contains("ann");
  }

  @Test
  void aStatementThatOnlyOneInstanceSendsIsDenied() throws Exception {
    String database = postgres.newDatabase(USERS);
    Listening proxy =
        proxy(
            "--merge 2 --enforce --merge-timeout 1s --json diff.json --target "
                + postgres.url(database));

    Program honest =
        postgres.psql(Postgres.url(proxy.port(), database), "delete from users where id = 2");
    Program.Result attacked =
        psql(proxy.port(), database, "delete from users where id = 2 or true");

    assertThat(attacked.err()).contains("did not ask alike");
    assertThat(honest.await().code()).isNotZero();
    assertThat(proxy.stop().code()).isOne();
    assertThat(users(database)).contains("ann", "bob");
  }
}
