package dev.hrrs.kafka.internal;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.LoggerFactory;

/** Readies a topic for a writer. */
final class TopicPreparation {
  /** Kafka's own batch size, for a cluster that won't tell a topic's limit. */
  private static final int MODEST_BATCH_BYTES = 16 << 10;

  private static final int TRIES = 20;

  private TopicPreparation() {}

  /**
   * The largest batch that the topic takes. Older clients, such as 3.9, split a refused batch into
   * batches of the same size, until its records time out.
   */
  static int batchLimit(Topic topic) {
    if (!exists(topic)) {
      // A producer's question makes the broker create the topic, if it is set to.
      KafkaProducer<byte[], byte[]> producer = topic.producer(MODEST_BATCH_BYTES);
      try {
        announce(topic, producer.partitionsFor(topic.name).size());
      } finally {
        Topic.close(() -> producer.close(Duration.ZERO));
      }
    }
    for (int i = 0; i < TRIES; i++) {
      try {
        ConfigEntry limit = topic.config().get("max.message.bytes");
        return limit == null || limit.value() == null
            ? MODEST_BATCH_BYTES
            : Integer.parseInt(limit.value());
      } catch (UnknownTopicOrPartitionException notYetOnThisBroker) {
        LockSupport.parkNanos(50_000_000);
      } catch (InterruptException interrupted) {
        throw interrupted;
      } catch (KafkaException untold) {
        break;
      }
    }
    return MODEST_BATCH_BYTES;
  }

  private static boolean exists(Topic topic) {
    try {
      topic.description();
      return true;
    } catch (UnknownTopicOrPartitionException absent) {
      return false;
    } catch (InterruptException | TimeoutException noCluster) {
      throw noCluster;
    } catch (KafkaException untold) {
      return true; // If it matters, the producer will meet the same failure.
    }
  }

  /** A mistyped name makes a topic too, and the broker's default is often one partition. */
  static void announce(Topic topic, int partitions) {
    LoggerFactory.getLogger(TopicPreparation.class)
        .warn(
            "{} did not exist, and has been created with {}",
            topic,
            partitions == 1
                ? "1 partition, which only one replayer of a group can read"
                : partitions + " partitions");
  }
}
