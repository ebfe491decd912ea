package dev.hrrs.kafka.internal;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.streams.spi.RecordQueue;
import dev.hrrs.streams.spi.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;

/**
 * The thread that fetches a range. A member of a group must go on polling while its consumer is
 * busy.
 */
final class TopicReader {
  private static final long INBOX_BYTES = 2 << 20;
  private static final Duration POLL = Duration.ofMillis(20);
  private static final Duration CLOSING = Duration.ofSeconds(15);

  /**
   * A client tries to reconnect for ever and in silence, so a quiet cluster is asked if it is
   * there.
   */
  private static final long CHECK_NANOS = TimeUnit.SECONDS.toNanos(3);

  private final Topic topic;
  private final TopicSelection selection;
  private final ResolvedRange range;
  private final RecordQueue inbox;
  private final PartitionMerger merge;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Map<TopicPartition, PartitionBuffer> lanes = new HashMap<>();
  private final @Nullable GroupMembership membership;
  private final CountDownLatch closed = new CountDownLatch(1);
  private long movedNanos = System.nanoTime();
  private long checkedNanos = System.nanoTime();
  private volatile @Nullable IOException leavingFailure;

  private TopicReader(
      Topic topic, TopicSelection selection, ResolvedRange range, ReadOptions options) {
    this.topic = topic;
    this.selection = selection;
    this.range = range;
    inbox =
        selection.follow() && selection.group() == null
            ? new RecordQueue(topic.toString(), options, INBOX_BYTES)
            : new RecordQueue(topic.toString(), options, INBOX_BYTES, RecordQueue.Trait.UNORDERED);
    merge = new PartitionMerger(topic, selection, options, inbox);
    consumer = topic.consumer(range.held().size(), selection.group());
    membership =
        selection.group() == null
            ? null
            : new GroupMembership(topic, selection, range, consumer, lanes, inbox, closed);
  }

  static RecordQueue open(Topic topic, TopicSelection selection, ReadOptions options)
      throws IOException {
    try {
      ResolvedRange range = ResolvedRange.of(topic, selection, options);
      TopicReader reader = new TopicReader(topic, selection, range, options);
      reader.inbox.expectMore(true);
      Thread thread = Threads.start("hrrs-kafka", reader::run);
      return reader.inbox.closing(() -> reader.close(thread));
    } catch (KafkaException failure) {
      throw topic.failure(failure);
    }
  }

  private void close(Thread thread) throws IOException {
    closed.countDown();
    consumer.wakeup();
    Threads.join(thread, CLOSING);
    IOException failure = leavingFailure;
    if (failure != null) {
      throw failure;
    }
  }

  private void run() {
    try {
      if (membership == null) {
        assign(range.spans());
      } else {
        membership.join();
      }
      while (!inbox.hasEnded() && !isAtEnd()) {
        step();
      }
      merge.finish();
      inbox.end(null);
    } catch (WakeupException | InterruptedException closing) {
      inbox.end(null);
    } catch (OffsetOutOfRangeException overtaken) {
      inbox.end(
          new IOException(
              topic
                  + ": retention has overtaken the reading, at "
                  + overtaken.offsetOutOfRangePartitions()));
    } catch (RuntimeException failure) {
      inbox.end(topic.failure(failure));
    } catch (Error failure) {
      inbox.end(new IOException(topic + ": " + failure, failure));
    } finally {
      leave();
    }
  }

  private void leave() {
    try {
      if (membership != null) {
        membership.leave();
      }
    } catch (KafkaException | InterruptedException failure) {
      leavingFailure =
          new IOException(
              topic
                  + ": the last offsets were not committed, so some records will be read again: "
                  + topic.explain(failure));
    } finally {
      Topic.close(consumer, Duration.ofSeconds(membership == null ? 0 : 3));
    }
  }

  private void assign(Map<Integer, OffsetSpan> spans) {
    Map<TopicPartition, OffsetSpan> added = new HashMap<>();
    spans.forEach(
        (number, span) -> {
          TopicPartition partition = topic.partition(number);
          if (span.size() > 0 && !lanes.containsKey(partition)) {
            lanes.put(
                partition,
                new PartitionBuffer(
                    partition,
                    span,
                    range.held().getOrDefault(number, OffsetSpan.NOTHING).end(),
                    null));
            added.put(partition, span);
          }
        });
    if (!added.isEmpty()) {
      consumer.assign(lanes.keySet());
      added.forEach((partition, span) -> consumer.seek(partition, span.start()));
    }
  }

  private boolean isAtEnd() {
    return lanes.values().stream().allMatch(lane -> lane.isEmpty() && lane.isFetched())
        && (membership == null || membership.isGroupDone());
  }

  private void step() throws InterruptedException {
    boolean full = merge.advance(lanes.values());
    boolean behind = lanes.values().stream().anyMatch(PartitionBuffer::isBehind);
    inbox.expectMore(full || behind);
    if (full) {
      inbox.awaitRoom(POLL);
    }
    fetch(full ? Duration.ZERO : POLL);
    if (membership != null) {
      membership.commitIfDue();
    }
    movedNanos = behind ? movedNanos : System.nanoTime();
    if (System.nanoTime() - movedNanos > topic.timeout.toNanos()) {
      throw new org.apache.kafka.common.errors.TimeoutException("no message came");
    }
    if (!full && !behind && System.nanoTime() - checkedNanos > CHECK_NANOS) {
      check();
    }
  }

  private void fetch(Duration patience) {
    Map<Boolean, List<TopicPartition>> wanted =
        lanes.values().stream()
            .collect(
                Collectors.partitioningBy(
                    lane -> lane.fetched.isEmpty() && !lane.isFetched(),
                    Collectors.mapping(lane -> lane.partition, Collectors.toList())));
    consumer.pause(wanted.get(false));
    consumer.resume(wanted.get(true));
    ConsumerRecords<byte[], byte[]> messages = consumer.poll(patience);
    for (PartitionBuffer lane : lanes.values()) {
      messages.records(lane.partition).forEach(lane::add);
      if (!lane.isFetched()
          && lane.moveTo(
              consumer.position(lane.partition),
              selection.follow() ? consumer.currentLag(lane.partition) : OptionalLong.empty())) {
        movedNanos = System.nanoTime();
      }
    }
  }

  /** Also finds partitions that have been added. */
  private void check() {
    consumer.beginningOffsets(List.of(topic.partition(0)));
    if (membership == null && selection.follow() && selection.offsets() == null) {
      assign(
          consumer.partitionsFor(topic.name).stream()
              .collect(
                  Collectors.toMap(
                      PartitionInfo::partition, unused -> new OffsetSpan(0, OffsetSpan.ENDLESS))));
    }
    checkedNanos = System.nanoTime();
  }
}
