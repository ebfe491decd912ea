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
record Range(Map<Integer, Span> spans, Map<Integer, Span> held, @Nullable Instant origin) {
  /** A record is written after it arrives, unless two clocks differ. */
  private static final Duration SKEW = Duration.ofMinutes(1);

  /** The longest that a recorder is taken to need, from a request's arrival to writing it. */
  private static final Duration LATENESS = Duration.ofMinutes(10);

  static Range of(Topic topic, Selection selection, ReadOptions options) throws IOException {
    try (Surveyor surveyor = new Surveyor(topic)) {
      OpenTransactions ends = OpenTransactions.of(topic, surveyor);
      Map<Integer, Span> held = ends.readable();
      Retention retention = new Retention(topic, surveyor, held, options);
      Map<Integer, Span> asked =
          selection.recording() == null
              ? selection.offsets()
              : new TopicRecordings(topic).spansOf(selection.recording(), options);
      Map<Integer, Span> wanted =
          new TreeMap<>(asked == null ? ends.written() : retention.fit(asked, ends.written()));
      Map<Integer, Span> spans = ends.readablePartOf(wanted);
      Instant earliestWanted = selection.from() != null ? selection.from() : selection.to();
      if (asked == null && earliestWanted != null) {
        retention.requireKeptSince(earliestWanted);
      }
      if (selection.to() != null) {
        Map<Integer, Span> cut = until(selection.to(), spans, surveyor, options);
        Map<Integer, Span> uncut = spans;
        wanted
            .keySet()
            .removeIf(partition -> !Objects.equals(cut.get(partition), uncut.get(partition)));
        spans = cut;
      }
      ends.report(topic, wanted, selection.follow(), options);
      if (selection.from() != null) {
        spans = surveyor.since(selection.from().minus(SKEW), spans);
      }
      Instant origin =
          selection.group() == null
              ? null
              : surveyor.firsts(spans).values().stream()
                  .map(message -> Content.of(message, options).time())
                  .min(Comparator.naturalOrder())
                  .map(
                      first ->
                          selection.from() != null && selection.from().isAfter(first)
                              ? selection.from()
                              : first)
                  .orElse(null);
      return new Range(selection.follow() ? endless(spans, asked) : spans, held, origin);
    }
  }

  /**
   * Ends each partition where the recorders had moved on. Records that were copied in later than
   * they were made may be anywhere, so a partition that shows signs of those is read to its end.
   */
  private static Map<Integer, Span> until(
      Instant to, Map<Integer, Span> spans, Surveyor surveyor, ReadOptions options) {
    Map<Integer, Span> later = surveyor.since(to.plus(LATENESS), spans);
    if (later.equals(spans)) {
      return spans;
    }
    Map<Integer, Span> cut = new TreeMap<>(spans);
    surveyor
        .firsts(later)
        .forEach(
            (partition, first) -> {
              if (!Content.of(first, options)
                  .time()
                  .isBefore(Instant.ofEpochMilli(first.timestamp()).minus(LATENESS))) {
                cut.computeIfPresent(
                    partition, (key, span) -> new Span(span.start(), first.offset()));
              }
            });
    return cut;
  }

  private static Map<Integer, Span> endless(
      Map<Integer, Span> spans, @Nullable Map<Integer, Span> asked) {
    Map<Integer, Span> endless = new TreeMap<>();
    spans.forEach(
        (partition, span) ->
            endless.put(
                partition,
                new Span(
                    span.start(),
                    asked == null ? Span.ENDLESS : asked.getOrDefault(partition, span).end())));
    return endless;
  }
}
