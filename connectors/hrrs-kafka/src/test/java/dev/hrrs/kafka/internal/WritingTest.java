package dev.hrrs.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.NamedRecordings;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordsLostException;
import dev.hrrs.distiller.Distiller;
import dev.hrrs.records.Records;
import dev.hrrs.records.WriteOptions;
import dev.hrrs.streams.spi.Threads;
import dev.hrrs.testing.Broker;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.security.auth.SecurityProtocol;
import org.apache.kafka.common.test.JaasUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WritingTest extends BrokerTest {
  @Test
  void aSessionStaysInOnePartition() throws Exception {
    String topic = broker.topic(4, Map.of());
    Traffic.write(
        Records.write(
            topic, WriteOptions.DEFAULTS.withSettings(Map.of("session-key", "cookie:session"))),
        Traffic.records(0, 200));
    Map<String, Set<Integer>> partitions =
        messages(topic).stream()
            .collect(
                Collectors.groupingBy(
                    message -> new String(message.key(), UTF_8),
                    Collectors.mapping(ConsumerRecord::partition, Collectors.toSet())));
    assertThat(partitions)
        .hasSize(16)
        .containsKey("user3")
        .allSatisfy((key, numbers) -> assertThat(numbers).hasSize(1));
    assertThat(Set.copyOf(partitions.values())).hasSizeGreaterThan(1);
  }

  @Test
  void withNoSessionTheKeyIsTheClientOrElseTheId() throws Exception {
    String topic =
        topic(1, List.of(Traffic.record(1), Traffic.record(2).toBuilder().client(null).build()));
    assertThat(messages(topic))
        .extracting(message -> new String(message.key(), UTF_8))
        .containsExactly("192.0.2.1", "r2");
  }

  @Test
  void retentionCountsFromTheWritingAndNotFromTheRecording() throws Exception {
    long before = System.currentTimeMillis();
    assertThat(messages(topic(1, Traffic.records(0, 1))).get(0).timestamp())
        .isGreaterThanOrEqualTo(before);
  }

  @Test
  void aRecordOverTheBrokersLimitIsNamedAndTheRestWritten() throws Exception {
    String topic = broker.topic(1, Map.of("max.message.bytes", "5000"));
    List<HttpRequestRecord> records = new ArrayList<>(Traffic.records(0, 1000));
    records.set(500, Traffic.record(500).toBuilder().payload(Payload.of(new byte[6000])).build());
    try (HttpRequestRecordWriter writer = Records.write(topic)) {
      assertThat(
              new Distiller(List::of, skips::add)
                  .distill(HttpRequestRecordReader.of(records), writer)
                  .describe("written"))
          .startsWith("1000 read = 999 written + 0 filtered + 1 skipped");
    }
    assertThat(skips).singleElement().asString().contains("'r500'", "max.message.bytes");
    records.remove(500);
    assertThat(read(topic)).isEqualTo(records);
  }

  @Test
  void aRecordOverTheClientsDefaultLimitGoesWhereTheBrokerTakesIt() throws Exception {
    String topic = broker.topic(1, Map.of("max.message.bytes", "5000000"));
    List<HttpRequestRecord> large =
        List.of(Traffic.record(0).toBuilder().payload(Payload.of(new byte[3 << 20])).build());
    Traffic.write(Records.write(topic), large);
    assertThat(read(topic)).isEqualTo(large);
  }

  @Test
  void aRestartWhileWritingLosesAndRepeatsNothing() throws Exception {
    String topic = broker.topic(3, Map.of());
    try (HttpRequestRecordWriter writer = Records.write(topic + "?timeout=90s")) {
      Future<?> restarted = null;
      for (HttpRequestRecord record : Traffic.records(0, 3000)) {
        writer.write(record);
        if (record.id().equals("r1500")) {
          broker.stop();
          restarted =
              Traffic.meanwhile(
                  () -> {
                    broker.start();
                    return null;
                  });
        }
      }
      writer.flush();
      restarted.get();
    }
    assertThat(read(topic)).isEqualTo(Traffic.records(0, 3000));
  }

  @Test
  void onlyWhatWasAcknowledgedCountsAndTheWriterRecovers() throws Exception {
    String topic = broker.topic(1, Map.of());
    try (HttpRequestRecordWriter writer = Records.write(topic + "?timeout=4s")) {
      writer.write(Traffic.record(100));
      writer.flush();
      broker.stop();
      try {
        // The client may notice at once, or only when it is flushed.
        List<HttpRequestRecord> tried = new ArrayList<>();
        assertThatThrownBy(
                () -> {
                  for (HttpRequestRecord record : Traffic.records(101, 103)) {
                    tried.add(record);
                    writer.write(record);
                  }
                  writer.flush();
                })
            .isInstanceOfSatisfying(
                RecordsLostException.class,
                lost -> assertThat(lost.count()).isEqualTo(tried.size()))
            .hasMessageContaining(
                "1 records were acknowledged as written, and " + tried.size() + " were not");
      } finally {
        broker.start();
      }
      await().atMost(Duration.ofMinutes(1)).ignoreExceptions().until(() -> read(topic).size() == 1);
      writer.write(Traffic.record(103));
    }
    assertThat(read(topic)).extracting(HttpRequestRecord::id).containsExactly("r100", "r103");
  }

  @Test
  void credentialsComeFromAFileAndStayOutOfMessages() throws Exception {
    try (Broker guarded = new Broker(SecurityProtocol.SASL_PLAINTEXT)) {
      String topic = guarded.topic(1, Map.of());
      String login = "username=\"" + JaasUtils.KAFKA_PLAIN_ADMIN + "\" password=";
      String good =
          topic + "?config=" + config(login + "\"" + JaasUtils.KAFKA_PLAIN_ADMIN_PASSWORD + "\"");
      Traffic.write(Records.write(good), Traffic.records(0, 3));
      assertThat(read(good)).hasSize(3);

      for (String password : List.of("\"hunter2\"", "my hunter2")) {
        String bad = topic + "?config=" + config(login + password);
        for (Throwable failure :
            List.of(
                catchThrowable(() -> read(bad)),
                catchThrowable(() -> Traffic.write(Records.write(bad), Traffic.records(0, 1))))) {
          assertThat(failure)
              .isInstanceOf(IOException.class)
              .hasNoCause()
              .hasMessageMatching(".*(Authentication failed|sasl.jaas.config is not valid).*")
              .hasMessageNotContaining("hunter2");
        }
      }
    }
  }

  private Path config(String login) throws IOException {
    return Files.writeString(
        Files.createTempFile(directory, "client", ".properties"),
        "\ufeffsecurity.protocol=SASL_PLAINTEXT \r\n"
            + "sasl.mechanism=PLAIN\r\n"
            + "sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required "
            + login
            + ";\r\n");
  }

  @ParameterizedTest
  @CsvSource({
    "kafka://localhost:1,a topic",
    "kafka://u:secret@localhost:1/t,credentials go in",
    "kafka://localhost:1/t?follow,takes no 'follow'",
    "kafka://localhost:1/t?config=absent,no such file"
  })
  void aBadLocationIsRefusedAtOnce(String location, String cause) {
    assertThatThrownBy(() -> Records.write(location))
        .hasMessageContaining(cause)
        .hasMessageNotContaining("secret");
  }

  @Test
  void aWriterThatIsGivenUpOnLeavesNoThread() throws Exception {
    HttpRequestRecordWriter writer =
        Records.write("kafka://127.0.0.1:" + ScriptedServer.closedPort() + "/t?timeout=1h");
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    Supplier<List<Thread>> clients =
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .filter(
                    thread ->
                        !before.contains(thread)
                            && thread.getName().matches("kafka-(producer|admin).*"))
                .toList();
    FutureTask<Throwable> writing =
        new FutureTask<>(() -> catchThrowable(() -> Traffic.write(writer, Traffic.records(0, 1))));
    Thread thread = Threads.start("test", writing);
    await().until(() -> !clients.get().isEmpty());

    thread.interrupt();

    assertThat(writing.get()).isInstanceOf(RecordsLostException.class);
    assertThat(clients.get()).isEmpty();
  }

  @Test
  void withCompressionARecordIsRefusedByItsCompressedSize() throws Exception {
    String topic = broker.topic(1, Map.of("max.message.bytes", "200000"));
    Path config = Files.writeString(directory.resolve("gzip.properties"), "compression.type=gzip");
    byte[] noise = new byte[300_000];
    new Random(1).nextBytes(noise);
    try (HttpRequestRecordWriter writer = Records.write(topic + "?config=" + config)) {
      writer.write(Traffic.record(0).toBuilder().payload(Payload.of(new byte[400_000])).build());
      assertThatThrownBy(
              () -> writer.write(Traffic.record(1).toBuilder().payload(Payload.of(noise)).build()))
          .isInstanceOf(RecordRejectedException.class);
      writer.write(Traffic.record(2));
    }
    assertThat(read(topic)).extracting(HttpRequestRecord::id).containsExactly("r0", "r2");
  }

  @Test
  void aBatchThatMustBeSplitIsAwaitedWhole() throws Exception {
    String topic = broker.topic(1, Map.of("max.message.bytes", "20000"));
    try (HttpRequestRecordWriter writer = Records.write(topic)) {
      for (HttpRequestRecord record : Traffic.records(1000, 3000)) {
        writer.write(record);
      }
    }
    assertThat(read(topic)).containsExactlyInAnyOrderElementsOf(Traffic.records(1000, 3000));
  }

  @Test
  void aLongRequestTimeoutInTheFileSuitsEveryClient() throws Exception {
    Path config =
        Files.writeString(directory.resolve("slow.properties"), "request.timeout.ms=60000");
    NamedRecordings recordings =
        Records.recordings(
            topic(1, Traffic.records(0, 1)), Map.of("kafka-config", config.toString()));
    recordings.start("peak");
    assertThat(recordings.list())
        .extracting(NamedRecordings.Recording::name)
        .containsExactly("peak");
  }

  @Test
  void aMistypedSettingIsNamedButNoStrayWord() {
    assertThat(
            ClientFile.unknown(
                Set.of("securty.protocol", "security.protocol", "linger.ms", "hunter2")))
        .containsExactly("securty.protocol");
  }
}
