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
final class Surveyor implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(50);

  private final Topic topic;
  private final KafkaConsumer<byte[], byte[]> consumer;

  Surveyor(Topic topic) {
    this.topic = topic;
    consumer = topic.consumer(64, null);
  }

  /** What each partition holds now, with what open transactions keep from readers. */
  static SortedMap<Integer, Span> written(Topic topic) throws IOException {
    try (Surveyor surveyor = new Surveyor(topic.uncommitted())) {
      return surveyor.existingExtent();
    }
  }

  /** What can be read of each partition now. Empty if there is no such topic. */
  SortedMap<Integer, Span> extent() {
    List<TopicPartition> partitions =
        consumer.partitionsFor(topic.name).stream()
            .map(info -> topic.partition(info.partition()))
            .toList();
    Map<TopicPartition, Long> starts = consumer.beginningOffsets(partitions);
    SortedMap<Integer, Span> extent = new TreeMap<>();
    consumer
        .endOffsets(partitions)
        .forEach(
            (partition, end) ->
                extent.put(
                    partition.partition(), new Span(starts.getOrDefault(partition, 0L), end)));
    return extent;
  }

  /** The same, for a topic that must exist. */
  SortedMap<Integer, Span> existingExtent() throws IOException {
    SortedMap<Integer, Span> extent = extent();
    if (extent.isEmpty()) {
      throw new IOException(topic + ": there is no such topic");
    }
    return extent;
  }

  /** From the first message that was written at this time or later, to the end. */
  Map<Integer, Span> since(Instant time, Map<Integer, Span> spans) {
    long millis = Math.max(0, TimeUnit.MILLISECONDS.convert(Duration.between(Instant.EPOCH, time)));
    Map<TopicPartition, OffsetAndTimestamp> found =
        consumer.offsetsForTimes(
            spans.keySet().stream().collect(Collectors.toMap(topic::partition, unused -> millis)));
    Map<Integer, Span> rest = new TreeMap<>();
    spans.forEach(
        (partition, span) -> {
          OffsetAndTimestamp first = found.get(topic.partition(partition));
          rest.put(
              partition,
              new Span(
                  first == null
                      ? span.end()
                      : Math.min(span.end(), Math.max(span.start(), first.offset())),
                  span.end()));
        });
    return rest;
  }

  /** The first message of each span that has one. */
  Map<Integer, ConsumerRecord<byte[], byte[]>> firsts(Map<Integer, Span> spans) {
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
  void read(Map<Integer, Span> spans, Predicate<ConsumerRecord<byte[], byte[]>> wantsMore) {
    Map<TopicPartition, Span> open = new HashMap<>();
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
        Span span = open.get(partition);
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
