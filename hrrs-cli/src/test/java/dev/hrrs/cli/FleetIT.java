package dev.hrrs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FleetIT extends JarTest {
  @Test
  void aReceiverThatIsKilledLosesNothingThatItAcknowledged() throws Exception {
    String location = "tcp://127.0.0.1:" + ScriptedServer.closedPort();
    store("more.csv", Traffic.records(3, 6));
    try (Program receiver = start("hrrs", "distill -i " + location + " -o all.csv.gz")) {
      assertThat(run("hrrs-distiller", "-i in.csv -o " + location).err())
          .endsWith("3 read = 3 written + 0 filtered + 0 skipped\n");
      receiver.kill();
    }
    try (Program sender = start("hrrs", "distill -i more.csv -o " + location)) {
      assertThat(run("hrrs", "distill -i " + location + " -o all.csv.gz --limit 3").code())
          .isZero();
      assertThat(sender.await().code()).isZero();
    }
    assertThat(load("all.csv.gz"))
        .extracting(HttpRequestRecord::id)
        .containsExactly("r0", "r1", "r2", "r3", "r4", "r5");
  }

  @Test
  void outputsCanShareTheSessions() throws Exception {
    store("users.csv", Traffic.records(0, 160));
    assertThat(run("hrrs", "distill -i users.csv -o a.csv -o b.csv --split").code()).isZero();
    assertThat(load("a.csv").size() + load("b.csv").size()).isEqualTo(160);
    assertThat(load("a.csv"))
        .extracting(HttpRequestRecord::client)
        .isNotEmpty()
        .doesNotContainAnyElementsOf(
            load("b.csv").stream().map(HttpRequestRecord::client).toList());
  }

  @Test
  void theResultsOfShardsMergeIntoThoseOfOneRun() throws Exception {
    store("users.csv", Traffic.records(0, 100));
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) -> reply.send(request.target().equals("/7") ? 500 : 200, ""))) {
      for (int shard = 1; shard <= 2; shard++) {
        assertThat(
                run(
                        "hrrs-replayer",
                        "-i users.csv --http-disallow-url /9$ --target "
                            + server.url()
                            + " --shard "
                            + shard
                            + "/2 --results "
                            + shard
                            + ".results")
                    .code())
            .isZero();
      }
    }
    Program.Result merged = run("hrrs", "report 1.results 2.results --fail-if errors>0");
    assertThat(merged.out())
        .contains("100 read = 99 sent + 1 filtered + 0 skipped")
        .doesNotContain("missing");
    assertThat(merged.code()).isEqualTo(1);
    assertThat(run("hrrs", "report 1.results").out()).contains("1 of 2 shards are missing");
    write("cut.results", read("2.results").replaceFirst("\\{\"records\".*\n", ""));
    assertThat(run("hrrs", "report 1.results cut.results").out())
        .contains("100 read = 99 sent + 1 filtered + 0 skipped", "ends before its run did");
  }

  @ParameterizedTest
  @CsvSource({
    "--shard 0/2,K from 1",
    "--shard 2,such as 1/4",
    "--start-at 2020-01-01,has passed",
    "--follow,needs a topic",
    "--split,only one"
  })
  void badFlagsAreRefused(String flags, String cause) throws Exception {
    assertRefused(
        run(
            "hrrs-replayer",
            "-i in.csv --target http://127.0.0.1:" + ScriptedServer.closedPort() + " " + flags),
        cause);
  }

  @Test
  void aBrokerThatIsDownEndsACommandWithNothingReportedAsWritten() throws Exception {
    assertRefused(
        run(
            "hrrs",
            "distill -i in.csv -o kafka://127.0.0.1:"
                + ScriptedServer.closedPort()
                + "/t?timeout=1s"),
        "0 records were acknowledged as written");
  }
}
