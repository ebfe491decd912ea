package dev.hrrs.benchmarks;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.records.spi.LineScanner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * The least that a program can do to write the lines of a file to a topic, or to read them back.
 */
final class BareKafkaClient {
  private BareKafkaClient() {}

  /** Takes the brokers, the topic, and a file to write or a number of messages to read. */
  public static void main(String[] arguments) throws IOException {
    if (Files.exists(Path.of(arguments[2]))) {
      write(arguments[0], arguments[1], Path.of(arguments[2]));
    } else {
      read(arguments[0], arguments[1], Long.parseLong(arguments[2]));
    }
  }

  private static void write(String brokers, String topic, Path file) throws IOException {
    try (KafkaProducer<byte[], byte[]> producer =
            new KafkaProducer<>(
                Map.of("bootstrap.servers", brokers, "linger.ms", 10, "batch.size", 128 << 10),
                new ByteArraySerializer(),
                new ByteArraySerializer());
        LineScanner lines =
            new LineScanner(Files.newInputStream(file), "input", ReadOptions.DEFAULTS)) {
      while (lines.next()) {
        byte[] line = Arrays.copyOfRange(lines.buffer(), lines.start(), lines.end());
        Future<RecordMetadata> unused =
            producer.send(new ProducerRecord<>(topic, Arrays.copyOf(line, 8), line));
      }
    }
  }

  private static void read(String brokers, String topic, long count) {
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(
            Map.of("bootstrap.servers", brokers, "auto.offset.reset", "earliest"),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(partition -> new TopicPartition(topic, partition.partition()))
              .toList());
      for (long left = count; left > 0; ) {
        left -= consumer.poll(Duration.ofMillis(100)).count();
      }
    }
  }
}
