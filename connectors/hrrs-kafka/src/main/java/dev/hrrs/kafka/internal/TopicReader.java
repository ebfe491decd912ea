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
  private static final long QUEUE_BYTES = 2 << 20;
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
  private final RecordQueue queue;
  private final PartitionMerger merge;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Map<TopicPartition, PartitionBuffer> buffers = new HashMap<>();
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
    queue =
        selection.follow() && selection.group() == null
            ? new RecordQueue(topic.toString(), options, QUEUE_BYTES)
            : new RecordQueue(topic.toString(), options, QUEUE_BYTES, RecordQueue.Trait.UNORDERED);
    merge = new PartitionMerger(topic, selection, options, queue);
    consumer = topic.consumer(range.held().size(), selection.group());
    membership =
        selection.group() == null
            ? null
            : new GroupMembership(topic, selection, range, consumer, buffers, queue, closed);
  }

  static RecordQueue open(Topic topic, TopicSelection selection, ReadOptions options)
      throws IOException {
    try {
      ResolvedRange range = ResolvedRange.of(topic, selection, options);
      TopicReader reader = new TopicReader(topic, selection, range, options);
      reader.queue.expectMore(true);
      Thread thread = Threads.start("hrrs-kafka", reader::run);
      return reader.queue.closing(() -> reader.close(thread));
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
      while (!queue.hasEnded() && !isAtEnd()) {
        step();
      }
      merge.finish();
      queue.end(null);
    } catch (WakeupException | InterruptedException closing) {
      queue.end(null);
    } catch (OffsetOutOfRangeException overtaken) {
      queue.end(
          new IOException(
              topic
                  + ": retention has overtaken the reading, at "
                  + overtaken.offsetOutOfRangePartitions()));
    } catch (RuntimeException failure) {
      queue.end(topic.failure(failure));
    } catch (Error failure) {
      queue.end(new IOException(topic + ": " + failure, failure));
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
          if (span.size() > 0 && !buffers.containsKey(partition)) {
            buffers.put(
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
      consumer.assign(buffers.keySet());
      added.forEach((partition, span) -> consumer.seek(partition, span.start()));
    }
  }

  private boolean isAtEnd() {
    return buffers.values().stream().allMatch(buffer -> buffer.isEmpty() && buffer.isFetched())
        && (membership == null || membership.isGroupDone());
  }

  private void step() throws InterruptedException {
    boolean full = merge.advance(buffers.values());
    boolean behind = buffers.values().stream().anyMatch(PartitionBuffer::isBehind);
    queue.expectMore(full || behind);
    if (full) {
      queue.awaitRoom(POLL);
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
        buffers.values().stream()
            .collect(
                Collectors.partitioningBy(
                    buffer -> buffer.fetched.isEmpty() && !buffer.isFetched(),
                    Collectors.mapping(buffer -> buffer.partition, Collectors.toList())));
    consumer.pause(wanted.get(false));
    consumer.resume(wanted.get(true));
    ConsumerRecords<byte[], byte[]> messages = consumer.poll(patience);
    for (PartitionBuffer buffer : buffers.values()) {
      messages.records(buffer.partition).forEach(buffer::add);
      if (!buffer.isFetched()
          && buffer.moveTo(
              consumer.position(buffer.partition),
              selection.follow() ? consumer.currentLag(buffer.partition) : OptionalLong.empty())) {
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
