package dev.hrrs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import java.time.Duration;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiffIT extends JarTest {
  @Test
  void theExitCodeAndTheReportsTellTheAnswer() throws Exception {
    try (ScriptedServer old = new ScriptedServer((request, reply) -> reply.send(200, "a"));
        ScriptedServer changed = new ScriptedServer((request, reply) -> reply.send(200, "<b"))) {
      String command =
          "diff -i in.csv --baseline " + old.url() + " --baseline " + old.url() + " --candidate ";
      assertThat(run("hrrs", command + old.url()).code()).isZero();
      Program.Result found =
          run("hrrs", command + changed.url() + " --json - --junit j.xml --report p.html");
      assertThat(found.code()).isEqualTo(1);
      assertThat(found.out()).contains("\"path\": \"line 1\"", "\"count\": 3");
      assertThat(
              DocumentBuilderFactory.newInstance()
                  .newDocumentBuilder()
                  .parse(directory.resolve("j.xml").toFile())
                  .getElementsByTagName("failure")
                  .item(0)
                  .getTextContent())
          .contains("a became <b");
      assertThat(run("hrrs", command + "127.0.0.1:" + ScriptedServer.closedPort()).code())
          .isEqualTo(2);
    }
  }

  @Test
  void theProxyRecordsThroughRulesUntilASignal() throws Exception {
    try (ScriptedServer server = new ScriptedServer();
        Program proxy =
            start(
                "hrrs",
                "proxy --listen 0 -o p.csv --http-disallow-url /1 --target " + server.url())) {
      await().atMost(Duration.ofMinutes(1)).until(() -> proxy.errSoFar().endsWith("\n"));
      assertThat(
              run(
                      "hrrs-replayer",
                      "-i in.csv --target 127.0.0.1:" + proxy.errSoFar().replaceAll("\\D", ""))
                  .out())
          .contains("200: 3");
      proxy.terminate();
      assertThat(proxy.await().err()).contains("3 read = 2 written + 1 filtered");
    }
    assertThat(load("p.csv"))
        .extracting(HttpRequestRecord::uri)
        .containsExactlyInAnyOrder("/0", "/2");
  }

  @ParameterizedTest
  @CsvSource({
    "diff --junit j.xml --baseline URL --baseline URL --candidate URL, 2",
    "diff --loop --baseline URL --baseline URL --candidate URL, 0",
    "replay --fail-if errors>0 --target URL, 2",
    "replay --fail-if errors>0 --loop --target URL, 0",
    "replay --target URL, 0"
  })
  void aSignalLeavesARunIncompleteUnlessItHasNoOtherEnd(String command, int code) throws Exception {
    write("j.xml", "an earlier pass");
    try (ScriptedServer server = new ScriptedServer();
        Program run =
            start("hrrs", command.replace("URL", server.url()) + " -i in.csv --speed 0.0001")) {
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> server.requests().size() >= (command.startsWith("diff") ? 3 : 1));
      if (command.contains("junit")) {
        assertThat(read("j.xml")).contains("errors=\"1\"", "has not ended");
      }
      run.terminate();
      Program.Result result = run.await();

      assertThat(result.code()).as(result.err()).isEqualTo(code);
      assertThat(result.out().contains("Incomplete")).isEqualTo(code == 2);
      if (command.contains("junit")) {
        assertThat(read("j.xml")).contains("errors=\"1\"", "a signal stopped");
      }
    }
  }

  @Test
  void aPageOfThreeMegabytesComparesInASmallHeap() throws Exception {
    IntFunction<ScriptedServer.Script> table =
        first -> {
          String rows =
              IntStream.range(first, 80_000)
                  .mapToObj(i -> "<tr><td>" + i + "</td><td>item " + i + "</td></tr>")
                  .collect(Collectors.joining());
          return (request, reply) ->
              reply.send(200, "<html><body><table>" + rows + "</table>", "Content-Type: text/html");
        };
    try (ScriptedServer old = new ScriptedServer(table.apply(0));
        ScriptedServer changed = new ScriptedServer(table.apply(1))) {
      Program.Result result =
          Program.java(
                  directory,
                  "-Xmx256m",
                  "-jar",
                  Prerequisites.projectRoot().resolve("hrrs-cli/target/hrrs.jar"),
                  "diff",
                  "-i",
                  "in.csv",
                  "--baseline",
                  old.url(),
                  "--baseline",
                  old.url(),
                  "--candidate",
                  changed.url())
              .await();

      assertThat(result.out())
          .as(result.err())
          .startsWith("1 finding in 3 requests")
          .contains("<tr><td>0</td><td>item 0</td></tr>", "compared as text");
    }
  }

  @ParameterizedTest
  @CsvSource({"'', /0 /1 /2 /write", "--shadow-methods=get ~ --shadow-url=^/[01w], /0 /1"})
  void theShadowGetsWhatWasChosenAndItsFindingsCanBeReadWhileItRuns(String flags, String copied)
      throws Exception {
    store(
        "more.csv",
        List.of(load("in.csv").get(2).toBuilder().method("POST").uri("/write").build()));
    try (ScriptedServer old = new ScriptedServer((request, reply) -> reply.send(200, "old"));
        ScriptedServer changed = new ScriptedServer((request, reply) -> reply.send(200, "new"));
        Program proxy =
            start(
                "hrrs",
                ("proxy --listen 0 --json live.json --baseline "
                        + old.url()
                        + " --candidate "
                        + changed.url()
                        + " "
                        + flags.replace("~ ", ""))
                    .strip())) {
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> proxy.errSoFar().matches("(?s).*port \\d+\\R"));
      run(
          "hrrs-replayer",
          "-i in.csv -i more.csv --target 127.0.0.1:" + proxy.errSoFar().replaceAll("\\D", ""));
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> read("live.json").contains("\"candidate\": \"new\""));
      proxy.terminate();
      Program.Result result = proxy.await();

      assertThat(result.code()).isEqualTo(1);
      assertThat(result.err().contains("writes are repeated")).isEqualTo(flags.isEmpty());
      assertThat(result.out())
          .contains(flags.isEmpty() ? "4 sent + 0 filtered" : "2 sent + 2 filtered");
      assertThat(changed.targets()).containsOnly(copied.split(" ", -1));
      assertThat(old.targets()).hasSize(4);
    }
  }
}
