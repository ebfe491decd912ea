package dev.hrrs.kafka.internal;

import dev.hrrs.api.ReadOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.LoggerFactory;

/**
 * The two ends of each partition. While any producer has a transaction open, all that was written
 * after its first message is there, and cannot be read.
 *
 * @param written up to the high watermark
 * @param readable up to the last stable offset
 */
record OpenTransactions(Map<Integer, OffsetSpan> written, Map<Integer, OffsetSpan> readable) {
  /** Most transactions are over in less. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  static OpenTransactions of(Topic topic, TopicInspector inspector) throws IOException {
    // In this order, what is written between the two looks is not taken for held back.
    Map<Integer, OffsetSpan> written = TopicInspector.written(topic);
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    OpenTransactions ends = new OpenTransactions(written, inspector.existingExtent());
    while (ends.heldBack(written) > 0 && deadline - System.nanoTime() > 0) {
      LockSupport.parkNanos(100_000_000);
      ends = new OpenTransactions(written, inspector.existingExtent());
    }
    Map<Integer, OffsetSpan> all = new TreeMap<>(ends.readable);
    all.replaceAll(
        (partition, span) ->
            new OffsetSpan(
                span.start(), Math.max(span.end(), written.getOrDefault(partition, span).end())));
    return new OpenTransactions(all, ends.readable);
  }

  Map<Integer, OffsetSpan> readablePartOf(Map<Integer, OffsetSpan> spans) {
    Map<Integer, OffsetSpan> part = new TreeMap<>(spans);
    part.replaceAll(this::readablePartOf);
    return part;
  }

  private OffsetSpan readablePartOf(int partition, OffsetSpan span) {
    long stable = readable.getOrDefault(partition, span).end();
    return new OffsetSpan(span.start(), Math.max(span.start(), Math.min(span.end(), stable)));
  }

  private long heldBack(Map<Integer, OffsetSpan> spans) {
    return spans.entrySet().stream()
        .mapToLong(
            span -> span.getValue().end() - readablePartOf(span.getKey(), span.getValue()).end())
        .sum();
  }

  /** Says how much of these spans cannot be read yet. */
  void report(Topic topic, Map<Integer, OffsetSpan> wanted, boolean follows, ReadOptions options) {
    long count = heldBack(wanted);
    if (count > 0 && follows) {
      LoggerFactory.getLogger(OpenTransactions.class)
          .warn(
              "{}: {} messages wait until another producer's open transaction ends", topic, count);
    } else if (count > 0) {
      options.note(
          "messages not read, since they lie behind a producer's open transaction; read again when"
              + " it has ended, or set isolation.level=read_uncommitted",
          count);
    }
  }
}
