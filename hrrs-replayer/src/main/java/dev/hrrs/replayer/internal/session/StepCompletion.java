package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which runs of one record have finished. A record is run once for each copy and target. Guarded by
 * {@link DependencyGate}.
 */
final class StepCompletion {
  final BitSet finished = new BitSet(1);
  @Nullable Map<Integer, List<DependencyGate.Waiter>> waiters;

  private final Instant start;
  private final Instant end;

  StepCompletion(HttpRequestRecord record) {
    RecordedResponse response = record.response();
    Duration took = response == null ? null : response.duration();
    start = record.timestamp();
    end = took == null ? start : start.plus(took);
  }

  /** Requests that overlapped in the recording had no order there, and need none in a replay. */
  boolean endedBefore(StepCompletion later) {
    return !later.equals(this) && !end.isAfter(later.start);
  }

  boolean startedBefore(StepCompletion later) {
    return start.isBefore(later.start);
  }
}
