package dev.hrrs.system.messages;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Certificates;
import dev.hrrs.testing.Frames;
import dev.hrrs.testing.Postgres;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.SocketServer;
import dev.hrrs.testing.Traffic;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;

class PostgresReplayIT extends PostgresTestBase {
  private static final String BALANCES =
      "select (select sum(aid::bigint * abalance) from pgbench_accounts), (select sum(tid *"
          + " tbalance) from pgbench_tellers), (select sum(bbalance) from pgbench_branches),"
          + " (select count(*) from pgbench_history)";

  @Test
  void aRecordedPgbenchRunReplaysOnACopyToTheSameBalances() throws Exception {
    String database = postgres.newDatabase("");
    String copy = postgres.copyOf(database);
    String slowCopy = postgres.copyOf(database);
    Listening proxy = recorder("run.csv");
    String url = Postgres.url(proxy.port(), database);
    Files.writeString(
        directory.resolve("pipeline.sql"),
"""
\\set n random(1, 9)
\\startpipeline
update pgbench_tellers set tbalance = tbalance + :n where tid = 1;
select 1;
\\endpipeline
""");
    assertThat(postgres.client("pgbench", "-iq", url).await().code()).isZero();
    for (String mode : List.of("simple", "extended", "prepared")) {
      assertThat(postgres.client("pgbench", "-c4", "-t25", "-n", "-M", mode, url).await().out())
          .contains("100/100");
    }
    assertThat(
            postgres
                .client(
                    "pgbench",
                    "-c2",
                    "-t5",
                    "-n",
                    "-Mprepared",
                    "-f",
                    directory.resolve("pipeline.sql"),
                    url)
                .await()
                .out())
        .contains("10/10");
    assertThat(proxy.stop().code()).isZero();

    JsonObject summary = replay("-i run.csv --speed max --target " + postgres.url(copy));
    replay(
        "-i run.csv --speed 2 --target postgresql://old:older@127.0.0.1:"
            + postgres.port()
            + "/"
            + slowCopy
            + "?sslmode=disable");

    assertThat(postgres.sql(copy, BALANCES))
        .isEqualTo(postgres.sql(database, BALANCES))
        .isEqualTo(postgres.sql(slowCopy, BALANCES))
        .endsWith("|300");
    assertThat(
            summary
                .object("groups")
                .object("UPDATE pgbench_accounts SET abalance = abalance + ? WHERE aid = ?")
                .number("requests"))
        .isEqualTo(300);
    assertThat(allBytes("run.csv")).doesNotContain(Postgres.PASSWORD, "SCRAM", "n,,n=");
  }

  @Test
  void whatADriverDoesIsRecordedByTheProxyAndFromPacketsAlike() throws Exception {
    String database = postgres.newDatabase(USERS);
    List<String> copies = List.of(postgres.copyOf(database), postgres.copyOf(database));
    Listening proxy = recorder("proxy.csv");
    Program capture = capture("-o packets.jsonl -i pcap://lo?port=" + proxy.port());
    useEverything(proxy.port(), database);
    proxy.stop();

    capture.terminate();
    capture.await();

    assertThat(allBytes("packets.jsonl").replaceAll("\\[Conn[^]]*]|, Connection: close", "[]"))
        .isEqualTo(allBytes("proxy.csv").replaceAll("\\[Conn[^]]*]|, Connection: close", "[]"));
    assertThat(replay("-i proxy.csv --target " + postgres.url(copies.get(0))).number("errors"))
        .isOne();
    replay("-i packets.jsonl --speed max --target " + postgres.url(copies.get(1)));
    assertThat(users(copies.get(0)))
        .isEqualTo(users(database))
        .isEqualTo(users(copies.get(1)))
        .contains("Zo\u00eb 4", "ivy\"s");

    // The last of these has neither its SQL nor its columns on the wire.

    String id =
        records("proxy.csv").stream()
            .filter(record -> record.group().startsWith("select password as p"))
            .reduce((first, last) -> last)
            .orElseThrow()
            .id();
    assertThat(hrrs("inspect -i proxy.csv --id " + id).out())
        .contains("where id = $1\n  $1 = 8\n", "p | born\nfern8 | NULL\nSELECT 1");
    Files.writeString(
        directory.resolve("show.js"),
        "function edit(r) { if (r.id == '"
            + id
            + "') { console.log(r.sql, r.parameters[0], r.response.rows[0].p); r.sql ="
            + " r.sql.replace('users', 'people'); return r; } return null; }");
    assertThat(hrrs("distill -i proxy.csv -o one.csv --script show.js").err())
        .contains("where id = $1 8 fern8");
    Files.writeString(
        directory.resolve("edit.js"),
        "function edit(r) { if (r.text.startsWith('select password')) r.response.rows[0].p = 'x';"
            + " return r; }");
    assertThat(hrrs("distill -i proxy.csv -o edited.csv --script edit.js").err())
        .contains("'rows' can only be read");
    postgres.sql(database, "alter table users rename to people");
    assertThat(replay("-i one.csv -o live.csv --target " + postgres.url(database)).number("errors"))
        .isZero();
    assertThat(allBytes("live.csv")).contains("fern8");
  }

  @Test
  void redactionFindsAColumnWhereverItsValuesStandAndTheRestStillReplays() throws Exception {
    String database = postgres.newDatabase("");
    String copy = postgres.copyOf(database);
    Listening proxy = recorder("raw.csv");
    psql(
        proxy.port(),
        database,
        USERS,
        "select id from users where lower(password) = lower(E'tul\\x69p') and name <> 'kept'",
        "update users set (name, password) = ('kept too', $q$lily$q$) where id = 2",
        "insert into users (id, password) values (1, 'rose')",
        "select 1 from users where password::int = 5",
        "create role guest login password 'violet'",
        "drop role guest",
        "select u, row_to_json(u) from users u where password = cast('daisy' as text) or true");
    useEverything(proxy.port(), database);
    proxy.stop();
    assertThat(allBytes("raw.csv")).contains("rose", "fern8").doesNotContain("violet");

    for (String rule : List.of("credentials", "column:password")) {
      assertThat(hrrs("distill -i raw.csv -o clean.csv --redact pii --redact " + rule).code())
          .isZero();
      assertThat(allBytes("clean.csv"))
          .doesNotContain(
              "tul", "cactus", "lily", "rose", "daisy", "fern", "moss", "ivy", "@shop.test")
          .contains("'kept'", "'kept too'", "'ann'", "user8", "\"a,\nb\"");
    }
    replay("-i clean.csv --speed max --target " + postgres.url(copy));
    assertThat(postgres.sql(copy, "select id, name from users order by id"))
        .isEqualTo(postgres.sql(database, "select id, name from users order by id"));
  }

  @Test
  void tlsOnEitherSideAndACancelPassTheProxy() throws Exception {
    String database = postgres.newDatabase("");
    Certificates own = Certificates.create(directory, "proxy");
    Listening proxy =
        proxy(
            "-o tls.csv --target postgresql://127.0.0.1:" + postgres.port(),
            "--listen-cert",
            own.certificate(),
            "--listen-key",
            own.key(),
            "--ca-cert",
            ofServer.certificate());
    Listening twin =
        proxy(
            "-o twin.csv --target postgresql://127.0.0.1:" + postgres.port(),
            "--listen-cert",
            ofServer.certificate(),
            "--listen-key",
            ofServer.key());
    String encrypted = "select ssl from pg_stat_ssl where pid = pg_backend_pid()";

    assertThat(
            psql(
                    proxy.port(),
                    database + "?sslmode=verify-full&sslrootcert=" + own.certificate(),
                    encrypted)
                .out())
        .isEqualTo("t\n");
    assertThat(psql(twin.port(), database + "?channel_binding=require", encrypted).out())
        .isEqualTo("t\n");
    assertThat(
            postgres
                .psql(Postgres.url(proxy.port(), database).replace("s3cret", "wrong"), encrypted)
                .await()
                .err())
        .contains("password authentication failed");
    try (Connection connection = jdbc(proxy.port(), database, "sslmode=require");
        Statement sleep = connection.createStatement()) {
      sleep.setQueryTimeout(1);
      assertThatThrownBy(() -> sleep.execute("select pg_sleep(100)"))
          .hasMessageContaining("canceling statement");
    }
    proxy.stop();

    assertThat(allBytes("tls.csv")).doesNotContain("-of-app");
    assertThat(
            replay("-i tls.csv --speed max --target " + postgres.url(database))
                .object("statuses")
                .number("408"))
        .isOne();
  }

  @Test
  void aTransactionWithASkippedPartIsNotCommitted() throws Exception {
    String database = postgres.newDatabase(USERS);
    String copy = postgres.copyOf(database);
    Listening proxy =
        proxy(
            "-o cut.csv --max-payload-size 1k --target postgresql://127.0.0.1:" + postgres.port());
    psql(
        proxy.port(),
        database,
        "begin",
        "delete from users",
        "insert into users (id, name) values (7, '" + "x".repeat(2000) + "')",
        "commit",
        "insert into users (id) values (8)");
    proxy.stop();

    Program.Result result = hrrs("replay -i cut.csv --speed max --target " + postgres.url(copy));

    assertThat(result.out()).contains("body cut: 1, incomplete transaction: 1");
    assertThat(postgres.sql(copy, "select string_agg(id::text, ',' order by id) from users"))
        .isEqualTo("1,2,8");
  }

  @Test
  void aTransactionWithAMissingRoundIsNotCommitted() throws Exception {
    String database = postgres.newDatabase(USERS);
    String copy = postgres.copyOf(database);
    Listening proxy = recorder("all.csv");
    psql(
        proxy.port(),
        database,
        "begin",
        "delete from users where id = 1",
        "select 'lost'",
        "commit",
        "begin; select 'lost'",
        "insert into users (id) values (3)",
        "commit",
        "begin",
        "delete from users",
        "rollback /* lost */",
        "insert into users (id) values (4)",
        "begin",
        "select 'lost'",
        "select 5 from users",
        "commit");
    proxy.stop();
    Traffic.write(
        Records.write(directory.resolve("some.csv").toString()),
        records("all.csv").stream()
            .filter(record -> !record.payload().text().contains("lost"))
            .toList());

    assertThat(hrrs("replay -i some.csv --speed max --target " + postgres.url(copy)).out())
        .contains("incomplete transaction: 3");
    assertThat(postgres.sql(copy, "select string_agg(id::text, ',' order by id) from users"))
        .isEqualTo("1,2,4");
  }

  @Test
  void connectionsThatTookTurnsAtAnAdvisoryLockDoNotBlockEachOther() throws Exception {
    String database = postgres.newDatabase("create table turns (n int)");
    Files.writeString(
        directory.resolve("turn.sql"),
        String.join(
            ";\n",
            "select pg_advisory_lock(1)",
            "insert into turns values (1)",
            "select pg_advisory_unlock(1)"));
    Listening proxy = recorder("run.csv");
    postgres
        .client(
            "pgbench",
            "-c4",
            "-t30",
            "-n",
            "-f",
            directory.resolve("turn.sql"),
            Postgres.url(proxy.port(), database))
        .await();
    proxy.stop();

    replay("-i run.csv --speed max --target " + postgres.url(database));

    assertThat(postgres.sql(database, "select count(*) from turns")).isEqualTo("240");
  }

  @Test
  void aConnectionThatIsPickedUpInTheMiddleReplaysWhatIsKnownOfIt() throws Exception {
    String database = postgres.newDatabase("create table t (n int)");
    Frames.Talk talk = new Frames.Talk(2, 1, 1);
    String ready = "Z\0\0\0\5I";
    Files.write(
        directory.resolve("middle.pcap"),
        Frames.pcap(
            101,
            List.of(
                talk.server("the end of a row" + ready),
                talk.client("B\0\0\0\15\0s\0\0\0\0\0\0\0E\0\0\0\11\0\0\0\0\0S\0\0\0\4"),
                talk.server(ready),
                talk.client("Q\0\0\0\35insert into t values (7)\0"),
                talk.server(ready))));

    Program.Result result = hrrs("replay -i middle.pcap --target " + postgres.url(database));

    assertThat(result.err()).contains("prepared before the recording began");
    assertThat(postgres.sql(database, "select n from t")).isEqualTo("7");
  }

  @Test
  void whatDoesNotFitIsRefusedAndNamed() throws Exception {
    String database = postgres.newDatabase("");
    Listening proxy = recorder("one.csv");
    try (Socket liar = new Socket(InetAddress.getLoopbackAddress(), proxy.port())) {
      liar.getOutputStream().write(new byte[] {0x7f, -1, -1, -1, 0, 3, 0, 0});
      assertThat(new String(liar.getInputStream().readAllBytes(), ISO_8859_1))
          .contains("08P01", "the limit is 10000");
    }
    psql(proxy.port(), database, "select 1");
    proxy.stop();

    try (SocketServer other = new SocketServer((socket, number) -> {})) {
      assertThat(hrrs("replay -i one.csv --target " + other.url()).err())
          .contains("it is a PostgreSQL message, and the target is http://");
      assertThat(other.connections()).isZero();
    }
    Program.Result refused =
        hrrs("replay -i one.csv --target " + postgres.url(database).replace("s3cret", "wrong"));
    assertThat(refused.out() + refused.err())
        .contains("login failed")
        .doesNotContain("wrong-of-app");
    assertThat(hrrs("replay -i one.csv --target " + postgres.url(database) + "?ssl=1").err())
        .contains("its only parameter is sslmode")
        .doesNotContain(Postgres.PASSWORD);
    assertThat(hrrs("distill -i one.csv -o one.gor").err()).contains("holds only HTTP");
  }
}
