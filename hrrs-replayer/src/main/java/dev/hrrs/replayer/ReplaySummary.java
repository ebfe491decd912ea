package dev.hrrs.replayer;

import dev.hrrs.api.Accounting;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The numbers of a finished replay. Not for implementing: it may gain methods. */
public interface ReplaySummary {
  /** What became of each record. */
  Accounting accounting();

  /** The numbers over all requests. */
  GroupSummary total();

  /** The numbers by group, the busiest first. */
  Map<String, GroupSummary> groups();

  /** The numbers by method and route, with static files as one, the busiest first. */
  default Map<String, GroupSummary> routes() {
    return groups();
  }

  /** Where sessions first left the recording, the most frequent cause first. */
  default List<Divergence> divergences() {
    return List.of();
  }

  /** The share of requests that failed, or got a status of 400 or more. */
  default double errorRate() {
    return total().errorRate();
  }

  /** From the first request's sending to the last one's end. */
  Duration elapsed();

  /** Requests a second. */
  double rate();

  /** Whether requests had times to keep. If not, latency is service time. */
  boolean isScheduled();

  /** From sending a request to the end of its response. */
  Distribution serviceTime();

  /** How late the replayer itself was with each request. */
  Distribution lag();

  /** Counts of what else happened, such as requests sent without their whole body. */
  Map<String, Long> notes();

  Correlation correlation();

  /** The share that this run sent, such as {@code 2/4}; {@code 1/1} if it sent all. */
  String shard();

  /** The numbers by target. */
  Map<String, GroupSummary> targets();

  /** One example of what the network said, for each cause of failure. */
  Map<String, String> failureDetails();

  /** What a reader must know before trusting the numbers. */
  List<String> warnings();
}
