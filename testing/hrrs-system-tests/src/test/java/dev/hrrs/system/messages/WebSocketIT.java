package dev.hrrs.system.messages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.testing.Browser;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WebSocketIT extends MessagesTestBase {
  private static final List<String> EVENTS =
      List.of("known user", "order of 300074", "closed 1000 bye");
  private static final List<String> MESSAGES =
      List.of(
          "TEXT null",
          "TEXT PUSH",
          "TEXT null",
          "TEXT PUSH",
          "BINARY null",
          "BINARY PUSH",
          "CLOSE null",
          "CLOSE PUSH");

  private void browse(int port, OrderSocketApplication application) throws Exception {
    try (Program browser = Browser.open(directory, "http://127.0.0.1:" + port + "/")) {
      await()
          .atMost(Duration.ofMinutes(1))
          .untilAsserted(() -> assertThat(application.events).isEqualTo(EVENTS));
    }
  }

  /** Chromium's link leads out of the directory, which JUnit warns of. */
  @AfterEach
  void removeLink() throws IOException {
    Files.deleteIfExists(directory.resolve("profile/SingletonSocket"));
  }

  private List<HttpRequestRecord> messages(String file) throws IOException {
    return records(file).stream()
        .filter(record -> record.kind() == RecordKind.WEBSOCKET && !Messages.isEndMark(record))
        .toList();
  }

  @Test
  void aBrowsersSocketIsRecordedReplayedRedactedAndCompared() throws Exception {
    try (OrderSocketApplication recorded = new OrderSocketApplication(directory, false);
        OrderSocketApplication fresh = new OrderSocketApplication(directory, false);
        OrderSocketApplication changed = new OrderSocketApplication(directory, true)) {
      Listening proxy = proxy("-o run.csv --target " + recorded.url());
      browse(proxy.port(), recorded);
      proxy.stop();
      HttpRequestRecord upgrade =
          records("run.csv").stream()
              .filter(Messages::isWebSocketUpgrade)
              .findFirst()
              .orElseThrow();
      assertThat(upgrade.response().headers().first("Sec-WebSocket-Extensions"))
          .startsWith("permessage-deflate");
      assertThat(messages("run.csv"))
          .allMatch(
              message ->
                  message.parent().equals(upgrade.id())
                      && message.uri().equals("/orders")
                      && message.scheme().equals("ws")
                      && message.response() == null)
          .extracting(message -> message.method() + " " + message.direction())
          .isEqualTo(MESSAGES);

      JsonObject summary =
          replay("-i run.csv --speed max --results run.results --target " + fresh.url());
      await().untilAsserted(() -> assertThat(fresh.events).isEqualTo(EVENTS));
      JsonObject texts = summary.object("routes").object("TEXT /orders");
      assertThat(texts.number("requests")).isEqualTo(2);
      assertThat(((Number) texts.object("latencyMillis").get("max")).doubleValue())
          .isGreaterThan(0.95 * OrderSocketApplication.DELAY_MILLIS);

      fresh.events.clear();
      hrrs(
          "distill -i run.csv -o clean.jsonl --redact credentials --redact-allow-type"
              + " application/octet-stream");
      assertThat(allBytes("clean.jsonl")).doesNotContain("tulip");
      replay("-i clean.jsonl --target " + fresh.url());
      await().untilAsserted(() -> assertThat(fresh.events).isEqualTo(EVENTS));

      String baselines =
          "diff -i run.csv --json diff.json --baseline "
              + recorded.url()
              + " --baseline "
              + fresh.url()
              + " --candidate ";
      Program.Result same = hrrs(baselines + fresh.url());
      assertThat(same.code()).as(same.toString()).isZero();
      assertThat(hrrs(baselines + changed.url()).out()).contains("kettles");
      assertThat(findings("diff.json")).hasSize(2).contains("orders | $.price | value");
    }
  }

  @Test
  void messagesWrittenByHandFindTheirUpgradeAndOneWithoutIsSkipped() throws Exception {
    Files.writeString(
        directory.resolve("hand.jsonl"),
"""
{"id":"u","method":"GET","uri":"/orders","connection":"c","headers":[["Upgrade","websocket"]]}
{"method":"TEXT","uri":"/orders","scheme":"ws","parent":"u","body":"one"}
{"method":"TEXT","uri":"/orders","scheme":"ws","connection":"c","body":"two"}
{"method":"TEXT","uri":"/orders","scheme":"ws","parent":"other","body":"three"}
""");
    try (OrderSocketApplication application = new OrderSocketApplication(directory, false)) {
      assertThat(hrrs("replay -i hand.jsonl --target ws://127.0.0.1:" + application.port()).out())
          .contains("3 sent", "incomplete connection: 1");
      await()
          .untilAsserted(
              () ->
                  assertThat(application.events)
                      .startsWith("stranger", "wrong ticket", "wrong ticket"));
    }
  }

  @Test
  void packetsAndShadowsHaveTheSameMessages() throws Exception {
    try (OrderSocketApplication first = new OrderSocketApplication(directory, false);
        OrderSocketApplication shadow = new OrderSocketApplication(directory, true)) {
      Listening proxy =
          proxy(
              "-o proxy.csv --json diff.json --baseline "
                  + first.url()
                  + " --candidate "
                  + shadow.url());
      Program capture = capture("-o packets.jsonl -i pcap://lo?port=" + proxy.port());
      browse(proxy.port(), first);

      capture.terminate();
      capture.await();
      proxy.stop();

      assertThat(messages("packets.jsonl"))
          .hasSameSizeAs(MESSAGES)
          .extracting(HttpRequestRecord::payload)
          .isEqualTo(messages("proxy.csv").stream().map(HttpRequestRecord::payload).toList());
      assertThat(shadow.events).isEqualTo(EVENTS);
      assertThat(findings("diff.json")).contains("orders | $.price | value");
    }
  }
}
