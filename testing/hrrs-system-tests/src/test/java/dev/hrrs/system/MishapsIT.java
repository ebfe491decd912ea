package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.testing.Frames;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A full disk, a closed pipe and SIGTERM. */
class MishapsIT extends Shell {
  private static final int RECORDS = 3000;
  private ScriptedServer server;

  @BeforeEach
  void prepare() throws IOException {
    server = new ScriptedServer();
    store(
        "in.csv",
        IntStream.range(0, RECORDS)
            .mapToObj(
                i ->
                    Traffic.record(i).toBuilder()
                        .response(RecordedResponse.of(200, Headers.EMPTY, Payload.EMPTY))
                        .build())
            .toList());
    Frames.Talk talk = new Frames.Talk(2, 1, 1);
    Files.write(
        directory.resolve("in.pcap"),
        Frames.pcap(
            101,
            IntStream.range(0, 2 * RECORDS)
                .mapToObj(
                    i ->
                        i % 2 == 0
                            ? talk.client("GET / HTTP/1.1\r\n\r\n")
                            : talk.server("HTTP/1.1 204 No Content\r\n\r\n"))
                .toList()));
    Files.writeString(
        directory.resolve("run.results"),
        "{\"hrrsResults\":1}\n"
            + "{\"sentAt\":1700000000000000,\"group\":\"g\",\"target\":\"t\",\"connect\":0,\"firstByte\":1,\"service\":2,\"status\":200,\"bytesSent\":1,\"bytesReceived\":1,\"connection\":1,\"inFlight\":1}\n"
                .repeat(RECORDS));
  }

  @AfterEach
  void stopServer() throws IOException {
    server.close();
  }

  private String filled(String call) {
    return call.replace("REPLAY", "replay --speed max --connections 4 --target URL")
        .replace("URL", server.url());
  }

  /** A limit on the size of files fails a write as a full disk does, and needs no mount. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "distill -i in.csv -o out",
        "capture -i in.pcap -o out",
        "REPLAY -i in.csv -o out",
        "REPLAY -i in.csv -oj out",
        "REPLAY -i in.csv --results out",
        "report run.results --report out",
        "diff -i in.csv --limit 9 --candidate URL --report out"
      })
  void aFileThatCannotGrowIsNamed(String call) throws Exception {
    Program.Result result = run("(ulimit -f 1; hrrs " + filled(call) + ") | cat");
    assertThat(result.err()).contains("out: cannot write");
    assertThat(result.code()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "distill -i in.csv -o -",
        "capture -i in.pcap -o -",
        "inspect -i in.csv",
        "inspect -i in.csv --json /dev/full",
        "REPLAY -i in.csv --limit 9",
        "report run.results",
        "diff -i in.csv --limit 9 --candidate URL",
        "completion",
        "--help"
      })
  void aFullDiskIsAnError(String call) throws Exception {
    Program.Result result = run("hrrs " + filled(call) + " > /dev/full");
    assertThat(result.err()).contains("No space left");
    assertThat(result.code()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "distill -i in.csv -o -,0",
    "capture -i in.pcap -o -,0",
    "inspect -i in.csv,0",
    "distill -i in.csv -o - -o copy.csv,2",
    "REPLAY -i in.csv --limit 9 --fail-if 'requests>1',1",
    "REPLAY -i in.csv -o - --fail-if 'requests>1',2",
    "report run.results,0",
    "diff -i in.csv --limit 9 --candidate URL,0",
    "completion,0"
  })
  void aClosedPipeIsNoErrorButHidesNoVerdict(String call, int code) throws Exception {
    assertThat(run("hrrs " + filled(call) + " | head -c0").code()).isEqualTo(code);
  }

  @ParameterizedTest
  @CsvSource({
    "distill -o out.csv.gz,in.csv",
    "capture -o out.csv.gz,in.pcap",
    "inspect,in.csv",
    "REPLAY -o out.csv.gz,in.csv",
    "diff --candidate URL,in.csv"
  })
  void aSignalEndsARunOnAPipeInGoodOrder(String call, String input) throws Exception {
    try (Program program = start("hrrs " + filled(call) + " -i -")) {
      // More than a pipe holds, so that the command is reading by the time this returns.
      Files.copy(directory.resolve(input), program.input());
      program.input().flush();
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> !call.matches("REPLAY.*|diff.*") || server.requests().size() > 10);
      program.terminate();
      Program.Result result = program.await();
      assertThat(result.err() + result.out()).containsPattern("[1-9]\\d* read = ");
      // A comparison that did not reach the end has no verdict.
      assertThat(result.code()).isEqualTo(call.startsWith("diff") ? 2 : 0);
      if (call.contains("-o")) {
        assertThat(result.err() + result.out())
            .contains(" read = " + load("out.csv.gz").size() + " ");
      }
    }
  }

  @Test
  void aSignalEndsAReportWithItsFilesClosed() throws Exception {
    Path pipe = Prerequisites.fifo(directory.resolve("run.jtl"));
    try (Program report = start("hrrs report run.results -oj run.jtl");
        InputStream jtl = Files.newInputStream(pipe)) {
      report.terminate();
      await().atMost(Duration.ofMinutes(1)).until(() -> report.errSoFar().contains("stopping"));
      ByteArrayOutputStream text = new ByteArrayOutputStream();
      jtl.transferTo(text);
      assertThat(text.toString(UTF_8)).endsWith("</testResults>\n");
      Program.Result result = report.await();
      assertThat(result.err()).contains("not complete");
      assertThat(result.code()).isEqualTo(2);
    }
  }

  @Test
  void aSignalEndsTheWaitForASilentBroker() throws Exception {
    try (ServerSocket silent = silentServer();
        Program list =
            start("hrrs recording list kafka://127.0.0.1:" + silent.getLocalPort() + "/traffic");
        Socket waiting = silent.accept()) {
      assertThat(waiting.getInputStream().read()).isNotNegative();
      list.terminate();
      Program.Result result = list.await();
      assertThat(result.err()).contains("/traffic: interrupted");
      assertThat(result.code()).isEqualTo(2);
    }
  }

  @Test
  void aProxyGivesUpOnASilentTarget() throws Exception {
    int port = ScriptedServer.closedPort();
    try (ServerSocket silent = silentServer();
        Program proxy =
            start(
                "hrrs proxy -o out.csv --idle-timeout 1s --listen %d --target 127.0.0.1:%d"
                    .formatted(port, silent.getLocalPort()))) {
      await().atMost(Duration.ofMinutes(1)).until(() -> proxy.errSoFar().contains("listening"));
      assertThat(run("curl -s -m 30 -o /dev/null -w '%{http_code}' http://127.0.0.1:" + port).out())
          .isEqualTo("504");
    }
  }

  private static ServerSocket silentServer() throws IOException {
    ServerSocket socket = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    socket.setSoTimeout(60_000);
    return socket;
  }

  @ParameterizedTest
  @CsvSource({
    "-o out.csv,0,1 read = 1 written",
    "-o /dev/full,2,No space left",
    "-o - > /dev/full,2,No space left"
  })
  void aProxyAnswersWhateverBecomesOfItsOutput(String output, int code, String message)
      throws Exception {
    int port = ScriptedServer.closedPort();
    try (Program proxy = start(filled("hrrs proxy --listen " + port + " --target URL " + output))) {
      await().atMost(Duration.ofMinutes(1)).until(() -> proxy.errSoFar().contains("listening"));
      assertThat(run("curl -s -o /dev/null -w '%{http_code}' http://127.0.0.1:" + port).out())
          .isEqualTo("200");
      proxy.terminate();
      Program.Result result = proxy.await();
      assertThat(result.err()).contains(message);
      assertThat(result.code()).isEqualTo(code);
    }
  }
}
