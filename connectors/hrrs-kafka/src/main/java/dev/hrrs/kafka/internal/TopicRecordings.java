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
      RecordingOffsets earlier = recordings().get(name);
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
      recordings()
          .forEach(
              (name, recording) -> {
                long size = 0;
                long removed = 0;
                for (Map.Entry<Integer, OffsetSpan> entry : recording.spans(held).entrySet()) {
                  OffsetSpan span = entry.getValue();
                  long keptFrom =
                      recording.first.topicId().equals(id)
                          ? held.getOrDefault(entry.getKey(), span).start()
                          : span.end();
                  size += span.size();
                  removed += new OffsetSpan(span.start(), Math.min(span.end(), keptFrom)).size();
                }
                listed.add(
                    new Listed(name, recording.first.time(), recording.stopped(), size, removed));
              });
      return listed;
    } catch (KafkaException failure) {
      throw topic.failure(failure);
    }
  }

  Map<Integer, OffsetSpan> spansOf(String name, ReadOptions options) throws IOException {
    RecordingOffsets recording = find(name);
    if (!recording.first.topicId().equals(topicId())) {
      throw new IOException(
          topic
              + ": the topic has been deleted and made again since "
              + name
              + " was recorded; nothing of it is left");
    }
    options.note(
        "recordings that are still open, and were read to the end as of now",
        recording.stopped() == null ? 1 : 0);
    return recording.spans(TopicInspector.written(topic));
  }

  private RecordingOffsets find(String name) throws IOException {
    Map<String, RecordingOffsets> all = recordings();
    RecordingOffsets recording = all.get(name);
    if (recording == null) {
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
    return recording;
  }

  private Map<String, RecordingOffsets> recordings() throws IOException {
    List<ConsumerRecord<byte[], byte[]>> messages = new ArrayList<>();
    try (TopicInspector inspector = new TopicInspector(marks)) {
      inspector.read(inspector.extent(), messages::add);
    }
    Map<String, RecordingOffsets> recordings = new LinkedHashMap<>();
    for (ConsumerRecord<byte[], byte[]> message : messages) {
      try {
        if (message.value() != null) {
          RecordingMark mark = RecordingMark.parse(message.value());
          recordings.computeIfAbsent(mark.name(), unused -> new RecordingOffsets(mark)).add(mark);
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
    return recordings;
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
    try (TopicInspector inspector = new TopicInspector(wanted)) {
      if (!inspector.extent().isEmpty()) {
        return 0;
      }
      boolean made = true;
      try {
        wanted.administer(admin -> admin.createTopics(List.of(description)).topicId(wanted.name));
      } catch (TopicExistsException madeByAnother) {
        made = false; // The nodes of a fleet start together.
      }
      long deadline = System.nanoTime() + wanted.timeout.toNanos();
      while (inspector.extent().isEmpty() && deadline - System.nanoTime() > 0) {
        LockSupport.parkNanos(50_000_000);
      }
      return made ? inspector.extent().size() : 0;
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
