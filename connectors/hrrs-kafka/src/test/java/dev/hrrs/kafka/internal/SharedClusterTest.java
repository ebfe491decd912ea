package dev.hrrs.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.NamedRecordings;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Broker;
import dev.hrrs.testing.Traffic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A cluster has other users, and a client file may have been written for them. */
class SharedClusterTest extends BrokerTest {
  private String config(String text) throws IOException {
    return "?config=" + Files.writeString(directory.resolve("client.properties"), text);
  }

  @Test
  void anOpenTransactionDelaysARecordingAndLosesNoneOfIt() throws Exception {
    String topic = topic(1, Traffic.records(0, 2));
    NamedRecordings recordings = Records.recordings(topic, Map.of());
    try (KafkaProducer<byte[], byte[]> other = producer(Map.of("transactional.id", "other"))) {
      other.initTransactions();
      other.beginTransaction();
      other.send(new ProducerRecord<>(Broker.nameOf(topic), new byte[1])).get();
      recordings.start("peak");
      Traffic.write(Records.write(topic), Traffic.records(2, 7));
      recordings.stop("peak");

      assertThat(recordings.list().get(0).size()).isEqualTo(5);
      assertReads(topic + "?recording=peak", 0, 5);
      assertReads(topic, 2, 6);
      other.abortTransaction();
    }

    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> read(topic + "?recording=peak").equals(Traffic.records(2, 7)));
  }

  private static void assertReads(String location, int records, long heldBack) throws IOException {
    ReasonCounts notes = new ReasonCounts();
    assertThat(
            Traffic.readAll(
                Records.read(List.of(location), ReadOptions.DEFAULTS.withNotes(notes::add))))
        .hasSize(records);
    assertThat(notes.snapshot().entrySet())
        .singleElement()
        .satisfies(
            note -> {
              assertThat(note.getKey()).contains("open transaction");
              assertThat(note.getValue()).isEqualTo(heldBack);
            });
  }

  @Test
  void aTopicThatWeCauseToBeMadeIsAnnouncedOnce() throws Exception {
    String written = "kafka://" + broker.address() + "/mistyped";
    String marked = "kafka://" + broker.address() + "/marked";
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    PrintStream err = System.err;
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      for (int i = 0; i < 2; i++) {
        Traffic.write(Records.write(written), Traffic.records(0, 1));
        Records.recordings(marked, Map.of()).start("peak" + i);
      }
    } finally {
      System.setErr(err);
    }

    assertThat(log.toString(UTF_8))
        .containsOnlyOnce(written + " did not exist, and has been created with 1 partition")
        .containsOnlyOnce(marked + " did not exist, and has been created with 1 partition");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "linger.ms=500", "request.timeout.ms=9000"})
  void aShortDeliveryTimeoutDoesNotClashWithOurDefaults(String more) throws Exception {
    String topic = broker.topic(1, Map.of());

    Traffic.write(
        Records.write(topic + config("delivery.timeout.ms=9000\n" + more)), Traffic.records(0, 2));

    assertThat(read(topic)).hasSize(2);
  }

  @Test
  void settingsMayComeFromAProvider() throws Exception {
    String topic = broker.topic(1, Map.of());
    String values = Files.writeString(directory.resolve("values"), "wait=9000").toString();
    String location =
        topic
            + config(
                "config.providers=file\n"
                    + "config.providers.file.class=org.apache.kafka.common.config.provider.FileConfigProvider\n"
                    + "delivery.timeout.ms=${file:"
                    + values
                    + ":wait}");

    Traffic.write(Records.write(location), Traffic.records(0, 2));

    assertThat(read(location)).hasSize(2);
    assertThat(ClientFile.unknown(Set.of("config.providers", "config.providers.file.class")))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sasl.client.callback.handler.class=com.example.Absent",
        """
        security.protocol=SASL_PLAINTEXT
        sasl.mechanism=PLAIN
        sasl.jaas.config=com.example.Absent required;
        """
      })
  void aMissingClassIsExplained(String settings) throws Exception {
    String location = "kafka://" + broker.address() + "/any" + config(settings);

    assertThatThrownBy(() -> Traffic.write(Records.write(location), Traffic.records(0, 1)))
        .hasMessageContaining("the class com.example.Absent is missing; add its jar");
  }
}
