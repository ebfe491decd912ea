package dev.hrrs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.testing.Frames;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import java.io.BufferedOutputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;

class CaptureIT extends JarTest {
  @Test
  void aHundredThousandConnectionsThatNeverCloseFitIntoASmallHeap() throws Exception {
    try (OutputStream out =
        new BufferedOutputStream(Files.newOutputStream(directory.resolve("dump")))) {
      out.write(Frames.pcapHeader(101));
      for (int i = 0; i < 100_000; i++) {
        out.write(
            Frames.pcapPacket(
                i,
                new Frames.Talk(2 + i, i, i).client("GET /" + i + " HTTP/1.1\r\nHost: a\r\n\r\n"),
                999));
      }
    }
    assertThat(run("hrrs", "capture -i dump -o o.csv").err())
        .contains("100000 read = 100000 written", "evicted");
    Program.Result none = run("hrrs", "capture -i dump -o none.csv --port 81");
    assertThat(List.of(none.code(), none.err()))
        .containsExactly(1, "hrrs: dump: no HTTP request in 100000 packets on those ports\n");
  }

  private Program listen(String arguments) throws Exception {
    Prerequisites.program("tcpdump");
    Assumptions.assumeTrue("root".equals(System.getProperty("user.name")), "capturing needs root");
    Program capture = start("hrrs", arguments);
    await().atMost(Duration.ofMinutes(1)).until(() -> capture.errSoFar().contains("hrrs: "));
    Assumptions.assumeFalse(
        capture.errSoFar().contains("no permission"), "capturing needs CAP_NET_RAW");
    return capture;
  }

  @Test
  void aLiveCaptureGivesAllThatItHoldsWhenItIsStopped() throws Exception {
    try (ScriptedServer server =
            new ScriptedServer(
                (request, reply) ->
                    reply.raw(request.target().equals("/2") ? "" : "HTTP/1.1 204 No\r\n\r\n"));
        Program capture =
            listen(
                "capture -o o.csv --real-ip-header X-Real-IP -i pcap://lo?buffer=8m&port="
                    + server.port())) {
      run("hrrs-replayer", "-i in.csv --timeout 2s --target " + server.url());
      capture.terminate();
      assertThat(capture.await().code()).isZero();
    }
    assertThat(load("o.csv"))
        .extracting(
            HttpRequestRecord::uri,
            record -> record.headers().first("X-Real-IP"),
            record -> record.response() != null)
        .containsExactlyInAnyOrder(
            tuple("/0", "127.0.0.1", true),
            tuple("/1", "127.0.0.1", true),
            tuple("/2", "127.0.0.1", false));
  }

  @Test
  void aShadowDoesNotCaptureItsOwnRequests() throws Exception {
    try (ScriptedServer server = new ScriptedServer();
        Program shadow =
            listen(
                "replay --exit-after 1m -i pcap://lo?port="
                    + server.port()
                    + " --target "
                    + server.url())) {
      run("hrrs-replayer", "-i in.csv --target " + server.url());
      await().until(() -> server.requests().size() >= 6);
      Thread.sleep(500);
      shadow.terminate();
      assertThat(shadow.await().out()).contains(" = 3 sent");
      assertThat(server.requests()).hasSize(6);
    }
  }

  @Test
  void aWrongInterfaceOrSettingGetsOneLine() throws Exception {
    assertRefused(run("hrrs", "capture -o o.csv -i pcap://lo?prot=1"), "it takes port, bpf");
    Prerequisites.program("tcpdump");
    assertRefused(
        run("hrrs", "capture -o o.csv -i pcap://absent0?port=" + ScriptedServer.closedPort()),
        "cannot capture on 'absent0'");
  }

  @Test
  void aCaptureIsNotTakenForTheJsonInIt() throws Exception {
    Files.write(
        directory.resolve("dump"),
        Frames.pcap(
            101,
            List.of(
                new Frames.Talk(2, 1, 1)
                    .client("PUT / HTTP/1.1\r\nContent-Length: 7\r\n\r\n{\"a\":1}"))));
    assertThat(run("hrrs", "inspect -i dump").out()).contains("1 read = 1 inspected");
  }
}
