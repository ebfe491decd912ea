package dev.hrrs.kafka.internal;

import java.util.ArrayDeque;
import java.util.OptionalLong;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * One partition that is being read, with the messages that have been fetched and not yet merged.
 */
final class PartitionBuffer {
  final TopicPartition partition;
  final ArrayDeque<ConsumerRecord<byte[], byte[]>> fetched = new ArrayDeque<>();

  /** Null unless a group is reading. */
  final @Nullable CommitTracker commits;

  private final long end;
  private long position;
  private long knownEnd;
  @Nullable DecodedMessage head;

  PartitionBuffer(
      TopicPartition partition, OffsetSpan span, long knownEnd, @Nullable CommitTracker commits) {
    this.partition = partition;
    this.position = span.start();
    this.end = span.end();
    this.knownEnd = knownEnd;
    this.commits = commits;
  }

  void add(ConsumerRecord<byte[], byte[]> message) {
    if (message.offset() < end && (commits == null || commits.admit(message.offset()))) {
      fetched.add(message);
    }
  }

  /**
   * The position also passes what compaction and transactions have left empty. Says if it has
   * moved.
   */
  boolean moveTo(long offset, OptionalLong lag) {
    long before = position;
    position = Math.max(position, Math.min(offset, end));
    knownEnd = lag.isPresent() ? offset + lag.getAsLong() : knownEnd;
    if (commits != null) {
      commits.fetchedTo(position);
    }
    return position > before;
  }

  boolean isFetched() {
    return position >= end;
  }

  boolean isEmpty() {
    return head == null && fetched.isEmpty();
  }

  /** Whether the broker has messages that the merge must see before it goes on. */
  boolean isBehind() {
    return isEmpty() && position < (end == OffsetSpan.ENDLESS ? knownEnd : end);
  }
}
