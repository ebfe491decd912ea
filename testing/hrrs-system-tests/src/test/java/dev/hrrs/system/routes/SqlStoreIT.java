package dev.hrrs.system.routes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Postgres;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Server;
import dev.hrrs.testing.Traffic;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class SqlStoreIT extends RoutesTestBase {
  private static List<String> sql(String url, String sql) throws SQLException {
    List<String> rows = new ArrayList<>();
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement();
        ResultSet result = statement.execute(sql) ? statement.getResultSet() : null) {
      while (result != null && result.next()) {
        rows.add(result.getString(1));
      }
    }
    return rows;
  }

  private static String urlOf(Postgres postgres) {
    return "jdbc:postgresql://127.0.0.1:"
        + postgres.port()
        + "/postgres?user=app&password="
        + Postgres.PASSWORD;
  }

  @Test
  void postgres() throws Exception {
    Postgres postgres = ending(Postgres.start(null));
    String url = urlOf(postgres);
    keepsWholeRecords(url);
    refusesRowByRow(url, '"');
    outlasts(url, postgres::crashAndRecover);
    assertThat(start("distill -i in.csv --table t -o", url + "-wrong").await().err())
        .contains("password authentication failed")
        .doesNotContain(Postgres.PASSWORD);

    sql(
        url,
        "create table readings (taken_at timestamptz, sensor text, celsius numeric, fahrenheit"
            + " numeric)");
    environment.add("DB_PASSWORD=" + Postgres.PASSWORD);
    Program daemon =
        runExample(
            "socket-to-sql", "/run/hrrs", directory, "5432/plant", postgres.port() + "/postgres");
    exchange(
        UnixDomainSocketAddress.of(directory.resolve("readings.sock")),
        "\"oven 2\";215.5\nnoise\n\"broken\";-999\n\"o'b\";-40\n");
    assertThat(stop(daemon)).contains("4 read = 2 written + 1 filtered + 1 skipped", "offset 15");
    assertThat(
            sql(
                url,
                "select sensor || '|' || celsius || '|' || fahrenheit from readings where taken_at"
                    + " > now() - interval '1 hour' order by taken_at"))
        .containsExactly("oven 2|215.5|419.9", "o'b|-40|-40.0");
  }

  @Test
  void mariaDb() throws Exception {
    Server server = ending(Server.mariaDb(directory));
    String url = "jdbc:mariadb://" + server.address() + "/test?user=root";
    keepsWholeRecords(url.replace("mariadb", "mysql"));
    refusesRowByRow(url, '`');
    sql(url, "create table plain (n tinyint, at timestamp(6)) engine = MyISAM");
    sql(url, "set global time_zone = '+02:00'");
    Files.writeString(directory.resolve("n.txt"), "1\n2\n300\n4\n");
    succeed(
        "distill -i n.txt --table plain --columns n,timestamp->at --telegram " + LINES + " -o",
        url);
    assertThat(
            sql(url, "select n from plain where abs(unix_timestamp(at) - unix_timestamp()) < 600"))
        .containsExactly("1", "2", "4");
    outlasts(
        url,
        () -> {
          server.crash();
          server.start();
        });
  }

  private void keepsWholeRecords(String url) throws Exception {
    List<HttpRequestRecord> all = new ArrayList<>(Traffic.records(0, 2500));
    all.set(
        7,
        all.get(7).toBuilder()
            .uri("/\0'\ud83d\ude00")
            .payload(Payload.of(new byte[] {0, -1}))
            .fields(Map.of("a", List.of(1L, "\0\ud83d\ude00")))
            .build());
    List<HttpRequestRecord> shuffled = new ArrayList<>(all);
    Collections.reverse(shuffled);
    Traffic.write(Records.write(directory.resolve("in.csv")), shuffled);
    succeed("distill -i in.csv -o", url, "--table", "x\"`; drop table y");
    succeed(
        "distill -o out.csv --from",
        all.get(5).timestamp(),
        "-i",
        url,
        "--table",
        "x\"`; drop table y");
    assertThat(records("out.csv")).isEqualTo(all.subList(5, all.size()));
  }

  private void refusesRowByRow(String url, char quote) throws Exception {
    sql(
        url,
        "create table scans (" + quote + "order" + quote + " int primary key, code varchar(20))");
    Files.writeString(
        directory.resolve("scans.txt"),
        "1,');drop table scans\n1,twice\n2," + "long".repeat(6) + "\n2.5,fraction\n3,fine\n");
    assertThat(
            succeed(
                    "distill -i scans.txt --table scans --columns n->order,code --telegram"
                        + " fixp#n,sep1,nsep#code,sep1 -o",
                    url)
                .err())
        .contains(
            "5 read = 2 written + 0 filtered + 3 skipped (refused by the store: 3)",
            "SQLSTATE 23",
            "SQLSTATE 22001",
            "has a fraction");
    assertThat(sql(url, "select code from scans order by 1"))
        .containsExactly("');drop table scans", "fine");
  }

  /** The server dies while it is written to, and each record is there once. */
  private void outlasts(String url, Executable restart) throws Exception {
    Program writer = start("distill -i - --table live --telegram " + LINES + " -o", url);
    feed(writer, 0, 20_000);
    eventually(() -> assertThat(sql(url, "select count(*) from live")).isNotEqualTo(List.of("0")));
    CompletableFuture<Void> restarted =
        CompletableFuture.runAsync(
            () -> assertThatCode(restart::execute).doesNotThrowAnyException());
    feed(writer, 20_000, 30_000);
    restarted.get();
    feed(writer, 30_000, 30_010);
    writer.input().close();
    assertThat(succeeded(writer).err()).contains("trying again", "30010 read = 30010 written");
    succeed("distill -o live.csv --table live -i", url);
    assertThat(values("live.csv", "n")).isEqualTo(numbers(30_010));
  }
}
