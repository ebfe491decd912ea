package dev.hrrs.kafka.internal;

import dev.hrrs.api.ReadOptions;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The offsets that a selection comes to.
 *
 * @param held what the topic held when they were worked out
 * @param origin the time of the first record, where a group needs it
 */
record ResolvedRange(
    Map<Integer, OffsetSpan> spans, Map<Integer, OffsetSpan> held, @Nullable Instant origin) {
  /** A record is written after it arrives, unless two clocks differ. */
  private static final Duration SKEW = Duration.ofMinutes(1);

  /** The longest that a recorder is taken to need, from a request's arrival to writing it. */
  private static final Duration LATENESS = Duration.ofMinutes(10);

  static ResolvedRange of(Topic topic, TopicSelection selection, ReadOptions options)
      throws IOException {
    try (TopicInspector inspector = new TopicInspector(topic)) {
      OpenTransactions ends = OpenTransactions.of(topic, inspector);
      Map<Integer, OffsetSpan> held = ends.readable();
      RetentionCheck retention = new RetentionCheck(topic, inspector, held, options);
      Map<Integer, OffsetSpan> asked =
          selection.recording() == null
              ? spelledOut(selection.offsets(), ends.written())
              : new TopicRecordings(topic).spansOf(selection.recording(), options);
      Map<Integer, OffsetSpan> wanted =
          new TreeMap<>(asked == null ? ends.written() : retention.fit(asked, ends.written()));
      Map<Integer, OffsetSpan> spans = ends.readablePartOf(wanted);
      Instant earliestWanted = selection.from() != null ? selection.from() : selection.to();
      if (asked == null && earliestWanted != null) {
        retention.requireKeptSince(earliestWanted);
      }
      if (selection.to() != null) {
        Map<Integer, OffsetSpan> cut = until(selection.to(), spans, inspector, options);
        Map<Integer, OffsetSpan> uncut = spans;
        wanted
            .keySet()
            .removeIf(partition -> !Objects.equals(cut.get(partition), uncut.get(partition)));
        spans = cut;
      }
      ends.report(topic, wanted, selection.follow(), options);
      if (selection.from() != null) {
        spans = inspector.since(selection.from().minus(SKEW), spans);
      }
      Instant origin =
          selection.group() == null
              ? null
              : inspector.firsts(spans).values().stream()
                  .map(message -> DecodedMessage.of(message, options).time())
                  .min(Comparator.naturalOrder())
                  .map(
                      first ->
                          selection.from() != null && selection.from().isAfter(first)
                              ? selection.from()
                              : first)
                  .orElse(null);
      return new ResolvedRange(selection.follow() ? endless(spans, asked) : spans, held, origin);
    }
  }

  /**
   * Ends each partition where the recorders had moved on. Records that were copied in later than
   * they were made may be anywhere, so a partition that shows signs of those is read to its end.
   */
  private static Map<Integer, OffsetSpan> until(
      Instant to, Map<Integer, OffsetSpan> spans, TopicInspector inspector, ReadOptions options) {
    Map<Integer, OffsetSpan> later = inspector.since(to.plus(LATENESS), spans);
    if (later.equals(spans)) {
      return spans;
    }
    Map<Integer, OffsetSpan> cut = new TreeMap<>(spans);
    inspector
        .firsts(later)
        .forEach(
            (partition, first) -> {
              if (!DecodedMessage.of(first, options)
                  .time()
                  .isBefore(Instant.ofEpochMilli(first.timestamp()).minus(LATENESS))) {
                cut.computeIfPresent(
                    partition, (key, span) -> new OffsetSpan(span.start(), first.offset()));
              }
            });
    return cut;
  }

  private static Map<Integer, OffsetSpan> endless(
      Map<Integer, OffsetSpan> spans, @Nullable Map<Integer, OffsetSpan> asked) {
    Map<Integer, OffsetSpan> endless = new TreeMap<>();
    spans.forEach(
        (partition, span) ->
            endless.put(
                partition,
                new OffsetSpan(
                    span.start(),
                    asked == null
                        ? OffsetSpan.ENDLESS
                        : asked.getOrDefault(partition, span).end())));
    return endless;
  }

  /**
   * Partitions grow apart, so one that ends before a start meant for all of them has nothing to
   * give yet.
   */
  private static @Nullable Map<Integer, OffsetSpan> spelledOut(
      @Nullable Map<Integer, OffsetSpan> asked, Map<Integer, OffsetSpan> written) {
    if (asked == null) {
      return null;
    }
    Map<Integer, OffsetSpan> spans = new TreeMap<>(asked);
    OffsetSpan every = spans.remove(TopicSelection.EVERY_PARTITION);
    written.forEach(
        (partition, kept) -> {
          OffsetSpan span = spans.getOrDefault(partition, every);
          if (span != null
              && (span.start() == OffsetSpan.LATEST
                  || (!spans.containsKey(partition) && span.start() > kept.end()))) {
            spans.put(partition, new OffsetSpan(kept.end(), Math.max(kept.end(), span.end())));
          } else if (span != null) {
            spans.put(partition, span);
          }
        });
    return spans;
  }
}
