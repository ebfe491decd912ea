package dev.hrrs.kafka.internal;

import dev.hrrs.api.NamedRecordings;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Keeps the recordings of a topic as marks in a compacted topic beside it. Any thread may use it.
 */
final class TopicRecordings implements NamedRecordings {
  private static final String SUFFIX = "-recordings";

  private record Listed(
      String name, Instant started, @Nullable Instant stopped, long size, long removed)
      implements Recording {}

  private final Topic topic;
  private final Topic marks;
  private final String identity = UUID.randomUUID().toString();
  private final Set<String> joined = ConcurrentHashMap.newKeySet();

  TopicRecordings(Topic topic) {
    this.topic = topic;
    marks = topic.sibling(SUFFIX);
  }

  @Override
  public void start(String name) throws IOException {
    if (!name.matches("\\w[\\w.-]{0,99}")) {
      throw new IllegalArgumentException(
          Text.quote(name)
              + " is not a name of up to 100 ASCII letters, digits, dots, dashes and underscores");
    }
    try {
      int partitions = ensure(topic, new NewTopic(topic.name, Optional.empty(), Optional.empty()));
      if (partitions > 0) {
        TopicPreparation.announce(topic, partitions);
      }
      partitions =
          ensure(
              marks,
              new NewTopic(marks.name, Optional.of(1), Optional.empty())
                  .configs(Map.of("cleanup.policy", "compact")));
      if (partitions > 0) {
        LoggerFactory.getLogger(TopicRecordings.class)
            .info("{} has been created with 1 partition, for the marks of recordings", marks);
      }
      RecordingOffsets earlier = stretches().get(name);
      if (earlier != null && earlier.stopped() != null) {
        throw new IllegalArgumentException(
            "the recording "
                + name
                + " was stopped at "
                + earlier.stopped()
                + "; choose another name");
      }
      mark(name, true, identity);
      joined.add(name);
    } catch (KafkaException failure) {
      throw topic.failure(failure);
    }
  }

  @Override
  public void stop(String name) throws IOException {
    try {
      if (find(name).stopped() == null) {
        mark(name, false, joined.contains(name) ? identity : RecordingMark.NOBODY);
      }
    } catch (KafkaException failure) {
      throw topic.failure(failure);
    }
  }

  @Override
  public List<Recording> list() throws IOException {
    try {
      Map<Integer, OffsetSpan> held = TopicInspector.written(topic);
      String id = topicId();
      List<Recording> listed = new ArrayList<>();
      stretches()
          .forEach(
              (name, stretch) -> {
                long size = 0;
                long removed = 0;
                for (Map.Entry<Integer, OffsetSpan> entry : stretch.spans(held).entrySet()) {
                  OffsetSpan span = entry.getValue();
                  long keptFrom =
                      stretch.first.topicId().equals(id)
                          ? held.getOrDefault(entry.getKey(), span).start()
                          : span.end();
                  size += span.size();
                  removed += new OffsetSpan(span.start(), Math.min(span.end(), keptFrom)).size();
                }
                listed.add(
                    new Listed(name, stretch.first.time(), stretch.stopped(), size, removed));
              });
      return listed;
    } catch (KafkaException failure) {
      throw topic.failure(failure);
    }
  }

  Map<Integer, OffsetSpan> spansOf(String name, ReadOptions options) throws IOException {
    RecordingOffsets stretch = find(name);
    if (!stretch.first.topicId().equals(topicId())) {
      throw new IOException(
          topic
              + ": the topic has been deleted and made again since "
              + name
              + " was recorded; nothing of it is left");
    }
    options.note(
        "recordings that are still open, and were read to the end as of now",
        stretch.stopped() == null ? 1 : 0);
    return stretch.spans(TopicInspector.written(topic));
  }

  private RecordingOffsets find(String name) throws IOException {
    Map<String, RecordingOffsets> all = stretches();
    RecordingOffsets stretch = all.get(name);
    if (stretch == null) {
      throw new IllegalArgumentException(
          topic
              + " has no recording "
              + Text.quote(name)
              + (all.isEmpty()
                  ? ""
                  : "; the latest are "
                      + all.keySet().stream()
                          .skip(Math.max(0, all.size() - 5))
                          .collect(Collectors.joining(", "))));
    }
    return stretch;
  }

  private Map<String, RecordingOffsets> stretches() throws IOException {
    List<ConsumerRecord<byte[], byte[]>> messages = new ArrayList<>();
    try (TopicInspector surveyor = new TopicInspector(marks)) {
      surveyor.read(surveyor.extent(), messages::add);
    }
    Map<String, RecordingOffsets> stretches = new LinkedHashMap<>();
    for (ConsumerRecord<byte[], byte[]> message : messages) {
      try {
        if (message.value() != null) {
          RecordingMark mark = RecordingMark.parse(message.value());
          stretches.computeIfAbsent(mark.name(), unused -> new RecordingOffsets(mark)).add(mark);
        }
      } catch (IOException | IllegalArgumentException damaged) {
        throw new IOException(
            marks
                + ", offset "
                + message.offset()
                + ": not a recording's mark: "
                + (damaged instanceof IOException ? "it is not JSON" : Text.cause(damaged)),
            damaged);
      }
    }
    return stretches;
  }

  private void mark(String name, boolean isStart, String by) throws IOException {
    RecordingMark mark =
        new RecordingMark(
            name,
            isStart,
            by,
            Instant.now().truncatedTo(ChronoUnit.MILLIS),
            topicId(),
            ends(TopicInspector.written(topic)));
    KafkaProducer<byte[], byte[]> producer = marks.producer(0);
    try {
      Topic.await(producer.send(new ProducerRecord<>(marks.name, 0, mark.key(), mark.toJson())));
    } finally {
      Topic.close(() -> producer.close(Duration.ZERO));
    }
  }

  /**
   * Returns the partitions that it made. It looks first, since a user who may write a topic often
   * may not create one.
   */
  private static int ensure(Topic wanted, NewTopic description) {
    try (TopicInspector surveyor = new TopicInspector(wanted)) {
      if (!surveyor.extent().isEmpty()) {
        return 0;
      }
      boolean made = true;
      try {
        wanted.administer(admin -> admin.createTopics(List.of(description)).topicId(wanted.name));
      } catch (TopicExistsException madeByAnother) {
        made = false; // The nodes of a fleet start together.
      }
      long deadline = System.nanoTime() + wanted.timeout.toNanos();
      while (surveyor.extent().isEmpty() && deadline - System.nanoTime() > 0) {
        LockSupport.parkNanos(50_000_000);
      }
      return made ? surveyor.extent().size() : 0;
    }
  }

  private String topicId() {
    return topic.description().topicId().toString();
  }

  static Map<Integer, Long> ends(Map<Integer, OffsetSpan> spans) {
    Map<Integer, Long> ends = new TreeMap<>();
    spans.forEach((partition, span) -> ends.put(partition, span.end()));
    return ends;
  }
}
