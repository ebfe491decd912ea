package dev.hrrs.kafka.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Broker;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Shares one broker between all tests. */
abstract class BrokerTest {
  static Broker broker;

  @TempDir Path directory;

  final List<Skip> skips = new CopyOnWriteArrayList<>();

  /**
   * JUnit closes what is stored once all tests have run. A broker still up at exit may halt the JVM
   * with a failure, when Kafka's own shutdown hook deletes its logs.
   */
  @RegisterExtension
  static final BeforeAllCallback START_BROKER =
      context -> {
        if (broker == null) {
          broker = new Broker();
          context.getRoot().getStore(Namespace.GLOBAL).put(Broker.class, broker);
        }
      };

  static String topic(int partitions, List<HttpRequestRecord> records) throws Exception {
    String topic = broker.topic(partitions, Map.of());
    Traffic.write(Records.write(topic), records);
    return topic;
  }

  HttpRequestRecordReader open(String location, Map<String, String> settings) throws IOException {
    return Records.read(
        List.of(location), ReadOptions.DEFAULTS.withSkipHandler(skips::add).withSettings(settings));
  }

  List<HttpRequestRecord> read(String location) throws IOException {
    return Traffic.readAll(open(location, Map.of()));
  }

  static KafkaProducer<byte[], byte[]> producer(Map<String, Object> more) {
    Map<String, Object> settings = new HashMap<>(more);
    settings.put("bootstrap.servers", broker.address());
    return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  static void removeBefore(String topic, int partition, long offset) throws Exception {
    try (Admin admin = broker.admin()) {
      admin
          .deleteRecords(
              Map.of(
                  new TopicPartition(Broker.nameOf(topic), partition),
                  RecordsToDelete.beforeOffset(offset)))
          .all()
          .get();
    }
  }

  static List<ConsumerRecord<byte[], byte[]>> messages(String topic) throws IOException {
    List<ConsumerRecord<byte[], byte[]>> messages = new ArrayList<>();
    try (TopicInspector surveyor =
        new TopicInspector(Topic.of(URI.create(topic), Map.of(), List.of()))) {
      surveyor.read(surveyor.extent(), messages::add);
    }
    return messages;
  }
}
