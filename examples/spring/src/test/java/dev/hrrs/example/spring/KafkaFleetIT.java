package dev.hrrs.example.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.records.Records;
import dev.hrrs.testing.Broker;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Applications, a broker and replayers, each a process or a server of its own. */
class KafkaFleetIT {
  private static Broker broker;

  @TempDir Path directory;

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  @BeforeAll
  static void startBroker() throws Exception {
    broker = new Broker();
  }

  @AfterAll
  static void stopBroker() throws IOException {
    broker.close();
  }

  private Program shop(String output) throws IOException {
    return Program.java(
        directory,
        "-jar",
        Prerequisites.projectRoot().resolve("examples/spring/target/shop.jar"),
        "--server.port=0",
        "--hrrs.output=" + output,
        "--hrrs.session-key=header:X-User");
  }

  private static String url(Program shop) throws Exception {
    return "http://127.0.0.1:" + shop.awaitOutput("started on port (\\d+)");
  }

  private HttpResponse<String> call(String method, String url, int user) throws Exception {
    return client.send(
        HttpRequest.newBuilder(URI.create(url))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .header("X-User", "u" + user)
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  private Program replayer(String topic, String group, String target, String more)
      throws IOException {
    return Program.jar(
        directory,
        "hrrs-replayer",
        (Object[])
            ("-i " + topic + " --consumer-group " + group + " --target " + target + " " + more)
                .split(" ", -1));
  }

  @Test
  void twoInstancesAreRecordedByNameAndReplayedTwiceByTwoReplayers() throws Exception {
    String topic = broker.topic(4, Map.of());
    Map<String, List<String>> sessions = new HashMap<>();
    try (Program first = shop(topic);
        Program second = shop(topic)) {
      List<String> nodes = List.of(url(first), url(second));
      call("PUT", nodes.get(0) + "/hrrs?enabled=true", 0);
      call("GET", nodes.get(0) + "/products?before", 0);
      assertThat(call("PUT", nodes.get(0) + "/hrrs?enabled=true&name=peak", 0).statusCode())
          .isEqualTo(204);
      assertThat(
              call("PUT", nodes.get(1) + "/hrrs?enabled=true&name=peak&limit=60", 0).statusCode())
          .isEqualTo(204);
      assertThat(call("GET", nodes.get(0) + "/hrrs", 0).body()).contains("\"name\": \"peak\"");
      for (int user = 0; user < 12; user++) {
        for (int step = 0; step < 10; step++) {
          String target = "/products?user=" + user + "&step=" + step;
          call("GET", nodes.get(step % 2) + target, user);
          sessions.computeIfAbsent("u" + user, unused -> new ArrayList<>()).add(target);
        }
      }
      // The other node has stopped by itself, at its limit.
      assertThat(call("PUT", nodes.get(0) + "/hrrs?enabled=false", 0).statusCode()).isEqualTo(204);
      await()
          .atMost(Duration.ofMinutes(1))
          .untilAsserted(
              () ->
                  assertThat(
                          Program.jar(directory, "hrrs", "recording", "list", topic).await().out())
                      .containsPattern("peak +\\S+Z +\\S+Z +120 +0"));
      call("PUT", nodes.get(0) + "/hrrs?enabled=true", 0);
      call("GET", nodes.get(0) + "/products?after", 0);
      call("POST", nodes.get(0) + "/hrrs", 0);
    }

    for (String run : List.of("run1", "run2")) {
      String flags =
          "--recording peak --session-key header:X-User --start-at "
              + Instant.now().plusSeconds(8)
              + " --results ";
      try (ScriptedServer target = new ScriptedServer();
          Program first = replayer(topic, run, target.url(), flags + "a.results");
          Program second = replayer(topic, run, target.url(), flags + "b.results")) {
        assertThat(List.of(first.await(), second.await()))
            .allSatisfy(result -> assertThat(result.code()).as(result.err()).isZero());
        Map<String, List<String>> arrived =
            target.requests().stream()
                .collect(
                    Collectors.groupingBy(
                        request -> request.header("X-User"),
                        Collectors.mapping(WireMessage::target, Collectors.toList())));
        assertThat(arrived).isEqualTo(sessions);
        assertThat(Program.jar(directory, "hrrs", "report", "a.results", "b.results").await().out())
            .contains("120 read = 120 sent");
      }
    }
  }

  @Test
  void aKilledReplayersWorkIsResumed() throws Exception {
    String topic = broker.topic(2, Map.of());
    Traffic.write(Records.write(topic), Traffic.records(0, 200));
    Files.writeString(directory.resolve("quick.properties"), "session.timeout.ms=3000");
    CountDownLatch killed = new CountDownLatch(1);
    try (ScriptedServer target =
        new ScriptedServer(
            (request, reply) -> {
              if (request.target().equals("/50")) {
                killed.await();
              }
              reply.send(200, "");
            })) {
      try (Program doomed =
          replayer(
              topic,
              "resumed",
              target.url(),
              "--rate 50/s --timeout 2m --kafka-config quick.properties")) {
        await()
            .atMost(Duration.ofMinutes(1))
            .until(() -> target.targets().containsAll(List.of("/50", "/100")));
        doomed.kill();
      }
      killed.countDown();
      assertThat(replayer(topic, "resumed", target.url(), "--speed max").await().code()).isZero();
      assertThat(Set.copyOf(target.targets())).hasSize(200);
      assertThat(target.targets()).filteredOn("/50"::equals).hasSize(2);
    }
  }

  @Test
  void aBrokerThatIsDownCostsTheApplicationOnlyCountedRecords() throws Exception {
    try (Program shop =
        shop("kafka://127.0.0.1:" + ScriptedServer.closedPort() + "/traffic?timeout=1s")) {
      String url = url(shop);
      assertThat(call("PUT", url + "/hrrs?enabled=true&name=peak", 0).statusCode()).isEqualTo(503);
      assertThat(call("GET", url + "/hrrs", 0).body()).contains("\"enabled\": false");
      call("PUT", url + "/hrrs?enabled=true", 0);
      for (int i = 0; i < 3; i++) {
        assertThat(call("GET", url + "/products", 0).statusCode()).isEqualTo(200);
      }
      await()
          .atMost(Duration.ofMinutes(1))
          .untilAsserted(
              () ->
                  assertThat(call("GET", url + "/hrrs", 0).body())
                      .contains("\"recorded\": 0", "\"output\": 3"));
    }
  }
}
