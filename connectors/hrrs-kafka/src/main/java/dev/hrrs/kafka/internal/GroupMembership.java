package dev.hrrs.kafka.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Skip;
import dev.hrrs.streams.spi.RecordQueue;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.WakeupException;

/** A reader's part in a consumer group. Only the reader's thread uses it. */
final class GroupMembership implements ConsumerRebalanceListener {
  private static final Duration POLL = Duration.ofMillis(20);
  private static final Duration COMMIT_PERIOD = Duration.ofMillis(200);
  private static final Duration LAST_COMMIT = Duration.ofSeconds(5);

  /** The group waits five minutes for a member. */
  private static final Duration HANDOVER = Duration.ofMinutes(4);

  private final Topic topic;
  private final TopicSelection selection;
  private final ResolvedRange range;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Map<TopicPartition, PartitionBuffer> buffers;
  private final RecordQueue queue;
  private final CountDownLatch closed;
  private final Map<TopicPartition, OffsetAndMetadata> committed = new HashMap<>();
  private long committedNanos = System.nanoTime();
  private long askedNanos = System.nanoTime() - COMMIT_PERIOD.toNanos();

  GroupMembership(
      Topic topic,
      TopicSelection selection,
      ResolvedRange range,
      KafkaConsumer<byte[], byte[]> consumer,
      Map<TopicPartition, PartitionBuffer> buffers,
      RecordQueue queue,
      CountDownLatch closed) {
    this.topic = topic;
    this.selection = selection;
    this.range = range;
    this.consumer = consumer;
    this.buffers = buffers;
    this.queue = queue;
    this.closed = closed;
  }

  void join() {
    consumer.subscribe(List.of(topic.name), this);
  }

  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    Map<TopicPartition, OffsetAndMetadata> resumed = consumer.committed(Set.copyOf(partitions));
    for (TopicPartition partition : partitions) {
      boolean isNew = selection.follow() && selection.offsets() == null;
      OffsetSpan span =
          range
              .spans()
              .getOrDefault(
                  partition.partition(),
                  isNew ? new OffsetSpan(0, OffsetSpan.ENDLESS) : OffsetSpan.NOTHING);
      OffsetAndMetadata earlier = resumed.get(partition);
      long start = earlier == null ? span.start() : Math.max(span.start(), earlier.offset());
      CommitTracker commits = new CommitTracker(start, earlier, range.origin());
      if (earlier != null && earlier.offset() < start && selection.isWhole()) {
        queue.add(
            new Skip(
                topic.name + ", partition " + partition.partition(),
                "removed by retention",
                "offsets "
                    + new OffsetSpan(earlier.offset(), start)
                    + " were removed before the group got to them",
                start - earlier.offset()),
            null);
      } else {
        // Only what this member moves is committed, so a partition outside the range is left alone.
        committed.put(partition, commits.toCommit());
      }
      buffers.put(
          partition,
          new PartitionBuffer(
              partition,
              new OffsetSpan(start, span.end()),
              range.held().getOrDefault(partition.partition(), OffsetSpan.NOTHING).end(),
              commits));
      consumer.seek(partition, start);
      if (start >= span.end()) {
        // The poll that assigned it would go on to fetch, from an offset that may be gone.
        consumer.pause(List.of(partition));
      }
      queue.expectMore(true);
    }
  }

  /** Takes back what has not been sent, and lets what has been end, so that nothing goes twice. */
  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    List<CommitTracker> leaving = revoke(partitions);
    queue.expectMore(false);
    try {
      long deadline = System.nanoTime() + HANDOVER.toNanos();
      while (leaving.stream().anyMatch(CommitTracker::isInUse)
          && closed.getCount() > 0
          && deadline - System.nanoTime() > 0) {
        Thread.sleep(POLL.toMillis());
      }
      commitNow();
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    } catch (CommitFailedException | RebalanceInProgressException tooLate) {
      // The next owner starts from the commit before.
    } finally {
      partitions.forEach(buffers::remove);
    }
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {
    revoke(partitions);
    partitions.forEach(buffers::remove);
  }

  private List<CommitTracker> revoke(Collection<TopicPartition> partitions) {
    List<CommitTracker> leaving =
        partitions.stream()
            .map(buffers::get)
            .filter(Objects::nonNull)
            .map(buffer -> requireNonNull(buffer.commits))
            .toList();
    leaving.forEach(CommitTracker::revoke);
    return leaving;
  }

  private Map<TopicPartition, OffsetAndMetadata> changes() {
    Map<TopicPartition, OffsetAndMetadata> changes = new HashMap<>();
    buffers.forEach(
        (partition, buffer) -> changes.put(partition, requireNonNull(buffer.commits).toCommit()));
    changes.entrySet().removeIf(change -> change.getValue().equals(committed.get(change.getKey())));
    return changes;
  }

  void commitIfDue() {
    if (System.nanoTime() - committedNanos > COMMIT_PERIOD.toNanos()) {
      committedNanos = System.nanoTime();
      try {
        commit(topic.timeout);
      } catch (CommitFailedException | RebalanceInProgressException duringRebalance) {
        // The next poll joins the group again.
      }
    }
  }

  private void commit(Duration patience) {
    Map<TopicPartition, OffsetAndMetadata> changes = changes();
    if (!changes.isEmpty()) {
      consumer.commitSync(changes, patience);
      committed.putAll(changes);
    }
  }

  private void commitNow() {
    try {
      commit(LAST_COMMIT);
    } catch (WakeupException fromClosing) {
      commit(LAST_COMMIT);
    }
  }

  /** A member stays until all is done, so that it is there to take over from one that dies. */
  boolean isGroupDone() {
    if (selection.follow() || System.nanoTime() - askedNanos < COMMIT_PERIOD.toNanos()) {
      return false;
    }
    askedNanos = System.nanoTime();
    Map<TopicPartition, OffsetAndMetadata> done =
        consumer.committed(
            range.spans().keySet().stream().map(topic::partition).collect(Collectors.toSet()));
    return range.spans().entrySet().stream()
        .allMatch(
            span -> {
              OffsetAndMetadata reached = done.get(topic.partition(span.getKey()));
              return span.getValue().size() == 0
                  || (reached != null && reached.offset() >= span.getValue().end());
            });
  }

  /** Waits for the consumer to close, since until then it may settle more. */
  void leave() throws InterruptedException {
    closed.await();
    try {
      for (long deadline = System.nanoTime() + LAST_COMMIT.toNanos(); ; ) {
        try {
          commitNow();
          return;
        } catch (RebalanceInProgressException rebalancing) {
          if (deadline - System.nanoTime() < 0) {
            throw rebalancing;
          }
          consumer.pause(consumer.assignment());
          consumer.poll(POLL);
        }
      }
    } finally {
      buffers.clear();
    }
  }
}
