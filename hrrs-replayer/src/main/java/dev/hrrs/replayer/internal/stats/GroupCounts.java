package dev.hrrs.replayer.internal.stats;

import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.GroupSummary;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.spi.Durations;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** The running numbers of one group. */
public final class GroupCounts {
  private final Map<Integer, long[]> statuses = new TreeMap<>();
  private final ReasonCounts failures = new ReasonCounts();
  private final Durations latency = new Durations();
  private final Durations recordedLatency = new Durations();
  private int lastStatus = -1;
  private long[] lastStatusCount = new long[1];
  private long compared;
  private long mismatches;

  public void add(Sample sample) {
    latency.add(sample.latency());
    if (sample.recordedDuration() >= 0) {
      recordedLatency.add(sample.recordedDuration());
    }
    Failure failure = sample.failure();
    if (failure != null) {
      failures.add(failure.cause());
      return;
    }
    if (sample.status() != lastStatus) {
      lastStatus = sample.status();
      lastStatusCount = statuses.computeIfAbsent(lastStatus, unused -> new long[1]);
    }
    lastStatusCount[0]++;
    compared += sample.recordedStatus() == 0 ? 0 : 1;
    mismatches += sample.isMismatch() ? 1 : 0;
  }

  public long requests() {
    return latency.count();
  }

  public GroupSummary summary() {
    Map<Integer, Long> counts = new TreeMap<>();
    statuses.forEach((status, count) -> counts.put(status, count[0]));
    return new GroupSummary(
        Collections.unmodifiableMap(counts),
        Collections.unmodifiableMap(failures.snapshot()),
        compared,
        mismatches,
        latency,
        recordedLatency);
  }
}
