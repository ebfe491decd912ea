package dev.hrrs.replayer;

import java.util.Map;

/**
 * The numbers of a set of requests.
 *
 * @param statuses how many responses had each status
 * @param failures how many requests got no complete response, by cause
 * @param compared responses whose record had a status to compare with
 * @param mismatches those among them whose status was another, or that redirected elsewhere
 * @param latency of all the requests, failed ones too
 * @param recordedLatency of those whose record has a duration
 */
public record GroupSummary(
    Map<Integer, Long> statuses,
    Map<String, Long> failures,
    long compared,
    long mismatches,
    Distribution latency,
    Distribution recordedLatency) {
  public long requests() {
    return latency.count();
  }

  public long responses() {
    return statuses.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Requests that failed, or got a status of 400 or more. */
  public long errors() {
    return requests()
        - statuses.entrySet().stream()
            .filter(status -> status.getKey() < 400)
            .mapToLong(Map.Entry::getValue)
            .sum();
  }

  public double errorRate() {
    return requests() == 0 ? 0 : (double) errors() / requests();
  }
}
