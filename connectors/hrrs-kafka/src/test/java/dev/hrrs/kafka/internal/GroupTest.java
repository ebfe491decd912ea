package dev.hrrs.kafka.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Skip;
import dev.hrrs.distiller.Distiller;
import dev.hrrs.records.Records;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.streams.spi.HoldingReader;
import dev.hrrs.streams.spi.TransformingReader;
import dev.hrrs.testing.Broker;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class GroupTest extends BrokerTest {
  private HttpRequestRecordReader join(String topic) throws IOException {
    return open(topic, Map.of("consumer-group", Broker.nameOf(topic)));
  }

  private ReplaySummary replay(String topic, Replayer replayer) throws IOException {
    try (HttpRequestRecordReader reader = join(topic)) {
      return replayer.replay(reader);
    }
  }

  private static List<String> targets(int count) {
    return Traffic.records(0, count).stream().map(HttpRequestRecord::uri).toList();
  }

  @Test
  void aMemberThatJoinsLateTakesItsShareAndNothingGoesTwice() throws Exception {
    String topic = topic(4, Traffic.records(0, 600));
    AtomicBoolean bothAreIn = new AtomicBoolean();
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) -> {
              bothAreIn.compareAndSet(false, request.target().startsWith("/late"));
              reply.send(200, "");
            })) {
      Replayer slow = Replayer.to(server.url()).rate(5).build();
      Future<ReplaySummary> first = Traffic.meanwhile(() -> replay(topic, slow));
      await().atMost(Duration.ofMinutes(1)).until(() -> !server.requests().isEmpty());
      Future<ReplaySummary> second =
          Traffic.meanwhile(
              () -> replay(topic, Replayer.to(server.url() + "/late").maxSpeed().build()));
      await().atMost(Duration.ofMinutes(1)).untilTrue(bothAreIn);
      slow.stop();

      assertThat(first.get().total().requests() + second.get().total().requests()).isEqualTo(600);
      assertThat(server.targets())
          .map(target -> target.replace("/late", ""))
          .containsExactlyInAnyOrderElementsOf(targets(600));
    }
  }

  @Test
  void aRequestInFlightIsNotCommittedAndThoseDoneAfterItAre() throws Exception {
    String topic = topic(1, Traffic.records(0, 10));
    try (HttpRequestRecordReader reader = join(topic)) {
      for (int i = 0; i < 8; i++) {
        HttpRequestRecord record = HoldingReader.take(reader);
        assertThat(record.receipt().claim()).isTrue();
        if (!record.id().equals("r3")) {
          record.receipt().release();
        }
      }
    }
    try (ScriptedServer server = new ScriptedServer()) {
      replay(topic, Replayer.to(server.url()).build());
      assertThat(server.targets()).containsExactlyInAnyOrder("/3", "/8", "/9");
      assertThat(replay(topic, Replayer.to(server.url()).build()).total().requests()).isZero();
    }
  }

  @Test
  void recordsThatAreFilteredCopiedOrUnsendableAreAllCommitted() throws Exception {
    List<HttpRequestRecord> records = new ArrayList<>(Traffic.records(0, 4));
    records.add(Traffic.record(4).toBuilder().method("CONNECT").build());
    String topic = topic(2, records);
    try (ScriptedServer server = new ScriptedServer();
        HttpRequestRecordReader reader =
            new TransformingReader(
                join(topic),
                record -> record.id().equals("r0") ? List.of() : List.of(record, record),
                skips::add)) {
      ReplaySummary summary =
          Replayer.to(server.url()).multiply(2).skipHandler(skips::add).build().replay(reader);
      assertThat(summary.accounting().describe("sent"))
          .startsWith("5 read + 4 added = 6 sent + 1 filtered + 2 skipped");
      assertThat(server.requests()).hasSize(12);
    }
    assertThat(Traffic.readAll(join(topic))).isEmpty();
  }

  @Test
  void aCopyIsCommittedOnceItIsWritten() throws Exception {
    String topic = topic(3, Traffic.records(0, 5000));
    Path file = directory.resolve("copy.csv");
    try (HttpRequestRecordReader reader = join(topic);
        HttpRequestRecordWriter writer = Records.write(file)) {
      new Distiller(List::of).distill(reader, writer);
    }
    assertThat(Traffic.readAll(Records.read(file))).isEqualTo(Traffic.records(0, 5000));
    assertThat(Traffic.readAll(join(topic))).isEmpty();
  }

  @Test
  void whatRetentionTookFromAGroupIsCounted() throws Exception {
    String topic = topic(1, Traffic.records(0, 3));
    assertThat(Traffic.readAll(join(topic))).hasSize(3);
    Traffic.write(Records.write(topic), Traffic.records(3, 10));
    removeBefore(topic, 0, 7);
    assertThat(Traffic.readAll(join(topic))).isEqualTo(Traffic.records(7, 10));
    assertThat(skips)
        .extracting(Skip::reason, Skip::count)
        .containsExactly(tuple("removed by retention", 4L));
  }

  @Test
  void aPartitionOutsideTheRangeIsNotFetched() throws Exception {
    String topic = topic(2, Traffic.records(0, 100));
    removeBefore(topic, 1, 5);
    assertThat(Traffic.readAll(join(topic + "?offsets=0:0-3"))).hasSize(3);
  }
}
