package dev.hrrs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import java.time.Duration;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;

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
}
