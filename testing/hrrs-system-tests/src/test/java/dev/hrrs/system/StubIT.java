package dev.hrrs.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code hrrs stub} as the mock server that a replay of the same recording is sent to. */
class StubIT {
  @TempDir Path directory;

  @Test
  void itServesARecordingAndEndsWithOneIfACallHadNoAnswer() throws Exception {
    HttpRequestRecord exchange =
        HttpRequestRecord.builder()
            .id("a")
            .timestamp(Traffic.START)
            .method("GET")
            .uri("/rates")
            .response(RecordedResponse.of(203, Headers.EMPTY, Payload.of("1.08")))
            .build();
    Traffic.write(Records.write(directory.resolve("known.jsonl")), List.of(exchange));
    Traffic.write(
        Records.write(directory.resolve("other.jsonl")),
        List.of(exchange.toBuilder().uri("/rates?day=2").build()));
    try (Program stub =
        Program.jar(directory, "hrrs", "stub", "-i", "known.jsonl", "--listen", 0)) {
      String target = "http://127.0.0.1:" + stub.awaitError("listening on port (\\d+)");
      for (String file : List.of("known.jsonl", "other.jsonl")) {
        assertThat(
                Program.jar(
                        directory,
                        "hrrs",
                        "replay",
                        "-i",
                        file,
                        "--target",
                        target,
                        "--fail-if",
                        "mismatches>0")
                    .await()
                    .code())
            .isEqualTo(file.startsWith("known") ? 0 : 1);
      }
      stub.terminate();
      Program.Result result = stub.await();
      assertThat(result.err())
          .contains(
              "the nearest is GET /rates", "2 calls = 1 answered + 1 with no recorded answer");
      assertThat(result.code()).isOne();
    }
  }

  private void recordACheckout() throws IOException {
    HttpRequestRecord checkout =
        HttpRequestRecord.builder()
            .id("a")
            .timestamp(Traffic.START)
            .method("POST")
            .uri("/checkout")
            .response(RecordedResponse.of(200, Headers.EMPTY, Payload.of("paid")))
            .build();
    HttpRequestRecord charge =
        checkout.toBuilder()
            .id("b")
            .parent("a")
            .direction(Direction.OUTGOING)
            .uri("/charges?cents=100")
            .headers(Headers.of("Host", "pay.test"))
            .response(
                RecordedResponse.of(201, Headers.EMPTY, Payload.of("ok"))
                    .withDuration(Duration.ofMillis(300)))
            .build();
    Traffic.write(Records.write(directory.resolve("shop.jsonl")), List.of(checkout, charge));
  }

  private static HttpResponse<String> charge(String stub, String... headers)
      throws IOException, InterruptedException {
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .build()
        .send(
            HttpRequest.newBuilder(URI.create(stub + "/charges?cents=100"))
                .headers(headers)
                .POST(HttpRequest.BodyPublishers.noBody())
                .build(),
            HttpResponse.BodyHandlers.ofString());
  }

  /** An application with none of our code, which answers the same however often it has charged. */
  private Program.Result compareAShopThatCharges(int times, String stub) throws Exception {
    try (ScriptedServer shop =
        new ScriptedServer(
            (request, reply) -> {
              for (int i = 0; i < times; i++) {
                charge(stub, "X-HRRS-Record", request.header("X-HRRS-Record"));
              }
              reply.send(200, "paid");
            })) {
      return Program.jar(
              directory,
              "hrrs",
              "diff",
              "-i",
              "shop.jsonl",
              "--candidate",
              shop.url(),
              "--stub",
              stub)
          .await();
    }
  }

  @Test
  void aDiffAsksItWhichCallsTheApplicationMade() throws Exception {
    recordACheckout();
    try (Program stub = Program.jar(directory, "hrrs", "stub", "-i", "shop.jsonl", "--listen", 0)) {
      String url = "http://127.0.0.1:" + stub.awaitError("listening on port (\\d+)");

      Program.Result same = compareAShopThatCharges(1, url);
      assertThat(same.code()).as(same.toString()).isZero();
      for (int times : List.of(0, 2)) {
        Program.Result changed = compareAShopThatCharges(times, url);
        assertThat(changed.code()).as(changed.toString()).isOne();
        assertThat(changed.out()).contains("call POST pay.test/charges");
      }
    }
  }

  @Test
  void asARouteItAnswersNoSoonerThanRecorded() throws Exception {
    recordACheckout();
    Files.writeString(
        directory.resolve("routes.yaml"),
        "routes:\n  pay: {command: stub, input: shop.jsonl, listen: 0, latency: recorded}\n");
    try (Program daemon = Program.jar(directory, "hrrs", "run", "routes.yaml")) {
      String url = "http://127.0.0.1:" + daemon.awaitError("listening on port (\\d+)");
      charge(url, "Accept", "*/*");

      long start = System.nanoTime();
      HttpResponse<String> answer = charge(url, "Accept", "*/*");

      assertThat(Duration.ofNanos(System.nanoTime() - start))
          .isGreaterThanOrEqualTo(Duration.ofMillis(300));
      assertThat(answer.statusCode() + " " + answer.body()).isEqualTo("201 ok");
    }
  }
}
