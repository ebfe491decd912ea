package dev.hrrs.replayer;

import static dev.hrrs.replayer.Exchanges.answer;
import static dev.hrrs.replayer.Exchanges.call;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class EventStreamTest {
  private static final String EVENTS = "Content-Type: text/event-stream";
  private static final String HEAD = "HTTP/1.1 200 OK\r\n" + EVENTS + "\r\n\r\n";

  @Test
  void anEndlessStreamSucceedsAtItsHeadHoldsNothingUpAndEndsWithTheRun() throws IOException {
    CountDownLatch nextRequest = new CountDownLatch(1);
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) -> {
              if (request.target().equals("/events")) {
                reply.raw(HEAD + "data: early\n\n");
                nextRequest.await();
                reply.raw("data: late\n\n");
              } else {
                nextRequest.countDown();
                reply.send(200, "");
              }
            })) {
      List<HttpRequestRecord> written =
          Replays.exchanges(
              Replays.serial(server).timeout(Duration.ofHours(1)),
              call("GET /events", "")
                  .response(answer(200, "", EVENTS).withDuration(Duration.ofHours(1))),
              call("GET /price", ""));
      assertThat(written).map(HttpRequestRecord::uri).containsExactly("/price", "/events");
      assertThat(written.get(1).response().status()).isEqualTo(200);
      assertThat(written.get(1).response().payload().text())
          .isEqualTo("data: early\n\ndata: late\n\n");
    }
  }

  @Test
  void aStreamIsClosedAfterItsRecordedTimeWhileTheRunGoesOn() throws IOException {
    CountDownLatch closed = new CountDownLatch(1);
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) -> {
              if (request.target().equals("/events")) {
                reply.raw(HEAD);
                try {
                  reply.socket().getInputStream().readAllBytes();
                } finally {
                  closed.countDown();
                }
              } else {
                closed.await();
                reply.send(200, "");
              }
            })) {
      assertThat(
              Replays.replay(
                      Replays.serial(server),
                      call("GET /events", "")
                          .response(answer(200, "", EVENTS).withDuration(Duration.ofMillis(200))),
                      call("GET /price", ""))
                  .outcomes())
          .containsExactly("200", "200");
    }
  }

  @Test
  void aValueFromAnEventIsUsedWhileItsStreamIsOpen() throws IOException {
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) -> {
              if (request.target().equals("/sse")) {
                reply.raw(
                    HEAD
                        + ": hello\n\n"
                        + "event: other\n"
                        + "data: {\"n\":1}\n\n"
                        + "event: endpoint\n"
                        + "data: /messages?channel=5b8e03a7c6f1\n\n");
              } else {
                reply.send(200, "");
              }
            })) {
      Replays.replay(
          Replays.serial(server),
          call("GET /sse", "")
              .response(
                  answer(200, "event: endpoint\ndata: /messages?channel=9f2c41d07be3\n\n", EVENTS)
                      .withDuration(Duration.ofHours(1))),
          call("POST /messages?channel=9f2c41d07be3", ""));
      assertThat(server.targets()).endsWith("/messages?channel=5b8e03a7c6f1");
    }
  }
}
