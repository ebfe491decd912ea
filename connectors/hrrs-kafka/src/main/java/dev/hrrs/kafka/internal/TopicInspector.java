package dev.hrrs.kafka.internal;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;

/** Asks a cluster about one topic, and reads single messages of it. */
final class TopicInspector implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(50);

  private final Topic topic;
  private final KafkaConsumer<byte[], byte[]> consumer;

  TopicInspector(Topic topic) {
    this.topic = topic;
    consumer = topic.consumer(64, null);
  }

  /** What each partition holds now, with what open transactions keep from readers. */
  static SortedMap<Integer, OffsetSpan> written(Topic topic) throws IOException {
    try (TopicInspector inspector = new TopicInspector(topic.uncommitted())) {
      return inspector.existingExtent();
    }
  }

  /** What can be read of each partition now. Empty if there is no such topic. */
  SortedMap<Integer, OffsetSpan> extent() {
    List<TopicPartition> partitions =
        consumer.partitionsFor(topic.name).stream()
            .map(info -> topic.partition(info.partition()))
            .toList();
    Map<TopicPartition, Long> starts = consumer.beginningOffsets(partitions);
    SortedMap<Integer, OffsetSpan> extent = new TreeMap<>();
    consumer
        .endOffsets(partitions)
        .forEach(
            (partition, end) ->
                extent.put(
                    partition.partition(),
                    new OffsetSpan(starts.getOrDefault(partition, 0L), end)));
    return extent;
  }

  /** The same, for a topic that must exist. */
  SortedMap<Integer, OffsetSpan> existingExtent() throws IOException {
    SortedMap<Integer, OffsetSpan> extent = extent();
    if (extent.isEmpty()) {
      throw new IOException(topic + ": there is no such topic");
    }
    return extent;
  }

  /** From the first message that was written at this time or later, to the end. */
  Map<Integer, OffsetSpan> since(Instant time, Map<Integer, OffsetSpan> spans) {
    long millis = Math.max(0, TimeUnit.MILLISECONDS.convert(Duration.between(Instant.EPOCH, time)));
    Map<TopicPartition, OffsetAndTimestamp> found =
        consumer.offsetsForTimes(
            spans.keySet().stream().collect(Collectors.toMap(topic::partition, unused -> millis)));
    Map<Integer, OffsetSpan> rest = new TreeMap<>();
    spans.forEach(
        (partition, span) -> {
          OffsetAndTimestamp first = found.get(topic.partition(partition));
          rest.put(
              partition,
              new OffsetSpan(
                  first == null
                      ? span.end()
                      : Math.min(span.end(), Math.max(span.start(), first.offset())),
                  span.end()));
        });
    return rest;
  }

  /** The first message of each span that has one. */
  Map<Integer, ConsumerRecord<byte[], byte[]>> firsts(Map<Integer, OffsetSpan> spans) {
    Map<Integer, ConsumerRecord<byte[], byte[]>> firsts = new HashMap<>();
    read(
        spans,
        message -> {
          firsts.putIfAbsent(message.partition(), message);
          return false;
        });
    return firsts;
  }

  /** Reads each span, for as long as {@code wantsMore} of it. */
  void read(Map<Integer, OffsetSpan> spans, Predicate<ConsumerRecord<byte[], byte[]>> wantsMore) {
    Map<TopicPartition, OffsetSpan> open = new HashMap<>();
    spans.forEach(
        (partition, span) ->
            open.compute(
                topic.partition(partition), (key, absent) -> span.size() > 0 ? span : null));
    consumer.unsubscribe();
    consumer.assign(open.keySet());
    open.forEach((partition, span) -> consumer.seek(partition, span.start()));
    for (long heardNanos = System.nanoTime(); !open.isEmpty(); ) {
      for (ConsumerRecord<byte[], byte[]> message : consumer.poll(POLL)) {
        heardNanos = System.nanoTime();
        TopicPartition partition = topic.partition(message.partition());
        OffsetSpan span = open.get(partition);
        if (span != null && (message.offset() >= span.end() || !wantsMore.test(message))) {
          open.remove(partition);
          consumer.pause(List.of(partition));
        }
      }
      open.entrySet().removeIf(span -> consumer.position(span.getKey()) >= span.getValue().end());
      if (System.nanoTime() - heardNanos > topic.timeout.toNanos()) {
        throw new org.apache.kafka.common.errors.TimeoutException("no message came");
      }
    }
  }

  @Override
  public void close() {
    Topic.close(consumer, Duration.ZERO);
  }
}
