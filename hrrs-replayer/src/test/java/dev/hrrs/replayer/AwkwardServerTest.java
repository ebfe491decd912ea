package dev.hrrs.replayer;

import static dev.hrrs.replayer.Replays.get;
import static dev.hrrs.replayer.Replays.replay;
import static dev.hrrs.replayer.Replays.request;
import static dev.hrrs.replayer.Replays.serial;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.hrrs.api.Payload;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AwkwardServerTest {
  private static void misbehave(WireMessage request, ScriptedServer.Reply reply)
      throws IOException, InterruptedException {
    switch (request.target()) {
      case "/silent" -> Thread.sleep(60_000);
      case "/hang-up" -> reply.hangUp();
      case "/garbage" -> reply.raw("SSH-2.0-server\r\n\r\n");
      case "/interim" -> {
        reply.raw("HTTP/1.1 100 Continue\r\n\r\n");
        reply.raw("HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n");
        reply.send(201, "");
      }
      case "/close" -> reply.send(202, "bye", "Connection: close");
      case "/head" -> reply.raw("HTTP/1.1 200 OK\r\nContent-Length: 500\r\n\r\n");
      case "/short", "/until-close" -> {
        reply.raw(
            "HTTP/1.1 200 OK\r\n"
                + (request.target().equals("/short") ? "Content-Length: 9\r\n" : "")
                + "\r\nabc");
        reply.hangUp();
      }
      case "/endless" -> {
        reply.raw("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n");
        for (int i = 0; i < 60_000; i++) {
          reply.raw("1000\r\n" + "x".repeat(4096) + "\r\n");
          Thread.sleep(1);
        }
      }
      default -> reply.send(200, "");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "/silent,timeout",
    "/endless,timeout",
    "/hang-up,connection closed",
    "/short,connection closed",
    "/garbage,invalid response",
    "/interim,201",
    "/close,202",
    "/until-close,200"
  })
  void eachEndsAsOneSampleWithNoRetryAndTheNextRequestIsFine(String path, String outcome)
      throws IOException {
    try (ScriptedServer server = new ScriptedServer(AwkwardServerTest::misbehave)) {
      assertThat(
              replay(serial(server).timeout(Duration.ofSeconds(2)), get("/"), get(path), get("/"))
                  .outcomes())
          .containsExactly("200", outcome, "200");
      assertThat(server.targets()).containsExactly("/", path, "/");
    }
  }

  @Test
  void aHeadResponseHasNoBodyWhateverItsLength() throws IOException {
    try (ScriptedServer server = new ScriptedServer(AwkwardServerTest::misbehave)) {
      assertThat(replay(serial(server), request("HEAD", "/head"), get("/")).outcomes())
          .containsExactly("200", "200");
    }
  }

  @Test
  void aBodyIsSentToAServerThatIgnoresExpect() throws IOException {
    try (ScriptedServer server = new ScriptedServer()) {
      assertThat(
              replay(
                      serial(server),
                      request("PUT", "/", "Expect", "100-continue").payload(Payload.of("abc")),
                      get("/"))
                  .outcomes())
          .containsExactly("200", "200");
      assertThat(server.requests().get(0).body()).isEqualTo("abc");
    }
  }

  @Test
  void aRefusedConnectionIsAFailedSample() throws IOException {
    ReplaySummary summary =
        replay(
                Replayer.to("http://127.0.0.1:" + ScriptedServer.closedPort())
                    .maxSpeed()
                    .connections(2),
                Collections.nCopies(3000, get("/").build()))
            .summary();
    assertThat(summary.total().failures()).containsExactly(entry("connection refused", 3000L));
    assertThat(summary.errorRate()).isEqualTo(1);
  }

  @Test
  void aDroppedIdleConnectionCostsNoRequest() throws IOException {
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) -> {
              reply.send(200, "");
              reply.hangUp();
            })) {
      assertThat(replay(Replayer.to(server.url()).rate(1), get("/"), get("/")).outcomes())
          .containsExactly("200", "200");
      assertThat(server.connections()).hasSize(2);
    }
  }

  @Test
  void noMoreRequestsAreInFlightThanThereAreConnections() throws IOException {
    CyclicBarrier three = new CyclicBarrier(3);
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) -> {
              try {
                three.await();
              } catch (BrokenBarrierException ended) {
                return;
              }
              reply.send(200, "");
            })) {
      assertThat(
              replay(serial(server).connections(3), Collections.nCopies(3, get("/").build()))
                  .outcomes())
          .containsOnly("200");
      assertThat(server.connections()).hasSize(3);
    }
    try (ScriptedServer server = new ScriptedServer()) {
      assertThat(
              replay(serial(server).connections(3), Collections.nCopies(30_000, get("/").build()))
                  .summary()
                  .total()
                  .statuses())
          .containsExactly(entry(200, 30_000L));
      assertThat(server.connections().size()).isLessThanOrEqualTo(3);
    }
  }

  @Test
  void aFailingListenerEndsTheRun() throws IOException {
    try (ScriptedServer server = new ScriptedServer()) {
      assertThatThrownBy(
              () ->
                  replay(
                      serial(server)
                          .loop(true)
                          .duration(Duration.ofMinutes(1))
                          .listener(
                              sample -> {
                                throw new IOException("disk full");
                              }),
                      get("/")))
          .hasMessage("disk full");
    }
  }

  @Test
  void aHugeResponseIsWrittenCut() throws IOException {
    try (ScriptedServer huge =
        new ScriptedServer((request, reply) -> reply.send(200, "x".repeat(1_000_000)))) {
      assertThat(
              Replays.exchanges(Replays.serial(huge).maxPayloadSize(3), Replays.get("/"))
                  .get(0)
                  .response()
                  .payload())
          .isEqualTo(Payload.of("xxx").withState(Payload.State.CUT, 999_997));
    }
  }
}
