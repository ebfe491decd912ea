package dev.hrrs.kafka.internal;

import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What the marks of one name add up to. */
final class Stretch {
  final Mark first;
  private final Set<String> recorders = new HashSet<>();
  private final Map<Integer, Long> starts = new HashMap<>();
  private final Map<Integer, Long> ends = new HashMap<>();
  private @Nullable Instant stopped;

  Stretch(Mark first) {
    this.first = first;
    starts.putAll(first.offsets());
  }

  /** Marks may be stored in another order than their offsets were read in. */
  void add(Mark mark) {
    if (stopped != null) {
      return;
    }
    if (mark.isStart()) {
      recorders.add(mark.by());
      starts.replaceAll(
          (partition, start) -> Math.min(start, mark.offsets().getOrDefault(partition, 0L)));
    } else {
      recorders.removeIf(recorder -> mark.by().equals(recorder) || mark.by().equals(Mark.NOBODY));
      mark.offsets().forEach((partition, end) -> ends.merge(partition, end, Math::max));
      stopped = recorders.isEmpty() ? mark.time() : null;
    }
  }

  @Nullable Instant stopped() {
    return stopped;
  }

  /**
   * One that is open reaches to the end of what is {@code held}. A partition added meanwhile starts
   * at 0.
   */
  Map<Integer, Span> spans(Map<Integer, Span> held) {
    Map<Integer, Span> spans = new TreeMap<>();
    (stopped == null ? TopicRecordings.ends(held) : ends)
        .forEach(
            (partition, end) ->
                spans.put(
                    partition, new Span(Math.min(end, starts.getOrDefault(partition, 0L)), end)));
    return spans;
  }
}
