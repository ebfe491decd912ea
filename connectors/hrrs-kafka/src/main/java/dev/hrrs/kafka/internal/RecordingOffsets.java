package dev.hrrs.kafka.internal;

import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What the marks of one name add up to. */
final class RecordingOffsets {
  final RecordingMark first;
  private final Set<String> recorders = new HashSet<>();
  private final Map<Integer, Long> starts = new HashMap<>();
  private final Map<Integer, Long> ends = new HashMap<>();
  private @Nullable Instant stopped;

  RecordingOffsets(RecordingMark first) {
    this.first = first;
    starts.putAll(first.offsets());
  }

  /** Marks may be stored in another order than their offsets were read in. */
  void add(RecordingMark mark) {
    if (stopped != null) {
      return;
    }
    if (mark.isStart()) {
      recorders.add(mark.by());
      starts.replaceAll(
          (partition, start) -> Math.min(start, mark.offsets().getOrDefault(partition, 0L)));
    } else {
      recorders.removeIf(
          recorder -> mark.by().equals(recorder) || mark.by().equals(RecordingMark.NOBODY));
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
  Map<Integer, OffsetSpan> spans(Map<Integer, OffsetSpan> held) {
    Map<Integer, OffsetSpan> spans = new TreeMap<>();
    (stopped == null ? TopicRecordings.ends(held) : ends)
        .forEach(
            (partition, end) ->
                spans.put(
                    partition,
                    new OffsetSpan(Math.min(end, starts.getOrDefault(partition, 0L)), end)));
    return spans;
  }
}
