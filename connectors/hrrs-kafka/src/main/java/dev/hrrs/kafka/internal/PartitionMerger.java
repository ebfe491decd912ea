package dev.hrrs.kafka.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Acknowledgement;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.interop.spi.GorPairs;
import dev.hrrs.streams.spi.RecordQueue;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Hands on the earliest message of all partitions, and pairs those of GoReplay's. */
final class PartitionMerger {
  /**
   * GoReplay flushes twice a second. A request that is kept waiting longer goes without its
   * response.
   */
  private static final long PAIRING_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Topic topic;
  private final TopicSelection selection;
  private final ReadOptions options;
  private final RecordQueue queue;
  private final GorPairs pairs = new GorPairs();
  private final ArrayDeque<Unpaired> unpaired = new ArrayDeque<>();

  private record Unpaired(long sinceNanos, @Nullable Acknowledgement acknowledgement) {}

  PartitionMerger(Topic topic, TopicSelection selection, ReadOptions options, RecordQueue queue) {
    this.topic = topic;
    this.selection = selection;
    this.options = options;
    this.queue = queue;
  }

  /**
   * Goes on until a partition must be fetched or the inbox is full, and says if it was the latter.
   */
  boolean advance(Collection<PartitionBuffer> buffers) throws InterruptedException {
    if (buffers.stream().anyMatch(PartitionBuffer::isBehind)) {
      return false;
    }
    PriorityQueue<PartitionBuffer> ready =
        new PriorityQueue<>(
            Comparator.<PartitionBuffer, Instant>comparing(
                    buffer -> requireNonNull(buffer.head).time())
                .thenComparingInt(buffer -> buffer.partition.partition()));
    buffers.stream().filter(this::hasHead).forEach(ready::add);
    for (PartitionBuffer buffer; (buffer = ready.poll()) != null; ) {
      if (!queue.awaitRoom(Duration.ZERO)) {
        return true;
      }
      DecodedMessage content = requireNonNull(buffer.head);
      buffer.head = null;
      deliver(
          content,
          buffer.commits == null ? null : buffer.commits.acknowledgement(content.offset()));
      if (hasHead(buffer)) {
        ready.add(buffer);
      } else if (buffer.isBehind()) {
        return false;
      }
    }
    releasePairs(!selection.follow(), true);
    return false;
  }

  private boolean hasHead(PartitionBuffer buffer) {
    if (buffer.head == null && !buffer.fetched.isEmpty()) {
      buffer.head = DecodedMessage.of(buffer.fetched.remove(), options);
    }
    return buffer.head != null;
  }

  private void deliver(DecodedMessage content, @Nullable Acknowledgement acknowledgement) {
    GorMessage half = content.half();
    if (content.record() != null) {
      deliver(content.record(), acknowledgement);
    } else if (content.skip() != null) {
      queue.add(content.skip(), acknowledgement);
    } else if (half != null) {
      pairs.add(half);
      if (half.type() == GorMessage.REQUEST) {
        unpaired.add(new Unpaired(System.nanoTime(), acknowledgement));
      } else if (acknowledgement != null) {
        acknowledgement.acknowledge();
      }
      releasePairs(false, false);
    }
  }

  private void deliver(HttpRequestRecord record, @Nullable Acknowledgement acknowledgement) {
    if (selection.includes(record.timestamp())) {
      queue.add(record, acknowledgement);
    } else if (acknowledgement != null) {
      acknowledgement.acknowledge();
    }
  }

  private void releasePairs(boolean all, boolean overdue) {
    while (!unpaired.isEmpty()) {
      HttpRequestRecord record =
          pairs.poll(
              all
                  || (overdue
                      && System.nanoTime() - unpaired.element().sinceNanos() > PAIRING_NANOS));
      if (record == null) {
        return;
      }
      deliver(record, unpaired.remove().acknowledgement());
    }
  }

  void finish() {
    releasePairs(true, false);
    Skip orphans = pairs.orphans(topic.toString());
    if (orphans != null) {
      queue.add(orphans, null);
    }
  }
}
