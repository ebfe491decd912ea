package dev.hrrs.replayer;

import dev.hrrs.api.Accounting;
import dev.hrrs.replayer.internal.RunFacts;
import dev.hrrs.replayer.internal.stats.Statistics;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The numbers of a finished replay. */
public final class ReplaySummary {
  private final Statistics statistics;
  private final RunFacts facts;

  /** Not for users: summaries come from a {@link Replayer}. */
  public ReplaySummary(Statistics statistics, RunFacts facts) {
    this.statistics = statistics;
    this.facts = facts;
  }

  /** What became of each record. */
  public Accounting accounting() {
    return facts.accounting();
  }

  /** The numbers over all requests. */
  public GroupSummary total() {
    return statistics.total();
  }

  /** The numbers by group, the busiest first. */
  public Map<String, GroupSummary> groups() {
    return statistics.groups();
  }

  /** The share of requests that failed, or got a status of 400 or more. */
  public double errorRate() {
    return total().errorRate();
  }

  /** From the first request's sending to the last one's end. */
  public Duration elapsed() {
    return statistics.elapsed();
  }

  /** Requests a second. */
  public double rate() {
    return statistics.rate();
  }

  /** Whether requests had times to keep. If not, latency is service time. */
  public boolean isScheduled() {
    return statistics.isScheduled();
  }

  /** From sending a request to the end of its response. */
  public Distribution serviceTime() {
    return statistics.service();
  }

  /** How late the replayer itself was with each request. */
  public Distribution lag() {
    return statistics.lag();
  }

  /** Counts of what else happened, such as requests sent without their whole body. */
  public Map<String, Long> notes() {
    return facts.notes();
  }

  public Correlation correlation() {
    return facts.correlation();
  }

  /** The share that this run sent, such as {@code 2/4}; {@code 1/1} if it sent all. */
  public String shard() {
    return facts.shard().toString();
  }

  /** The numbers by target. */
  public Map<String, GroupSummary> targets() {
    return statistics.targets();
  }

  /** One example of what the network said, for each cause of failure. */
  public Map<String, String> failureDetails() {
    return statistics.failureDetails();
  }

  /** What a reader must know before trusting the numbers. */
  public List<String> warnings() {
    return Stream.concat(facts.warnings().stream(), statistics.warnings().stream())
        .distinct()
        .toList();
  }
}
