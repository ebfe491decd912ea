package dev.hrrs.cli.internal.metrics;

import dev.hrrs.replayer.ReplayerBuilder;
import dev.hrrs.replayer.Sample;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The outcomes and times of the requests to each target. Any thread may add one. */
public final class RequestMetrics implements Consumer<PrometheusText> {

  private static final class Target {
    final Map<String, Long> outcomes = new TreeMap<>();
    final TimeBuckets latency = new TimeBuckets();
    final TimeBuckets service = new TimeBuckets();
    final TimeBuckets lag = new TimeBuckets();
    long mismatches;
    boolean replayed;
  }

  private final Map<String, Target> targets = new TreeMap<>();

  /** Has a replay's requests counted, if anyone can ask for them. */
  public static void watch(ReplayerBuilder replay, LiveMetrics metrics) {
    if (metrics.areServed()) {
      RequestMetrics requests = new RequestMetrics();
      replay.listener(requests::addReplayed);
      metrics.add(requests);
    }
  }

  /** One that a proxy passed on. {@code micros} is -1 if it got no answer. */
  public synchronized void addPassed(String target, String outcome, long micros) {
    Target counts = count(target, outcome);
    if (micros >= 0) {
      counts.latency.add(micros);
    }
  }

  private synchronized void addReplayed(Sample sample) {
    Target counts = count(sample.target(), sample.outcome());
    counts.replayed = true;
    counts.latency.add(sample.latency());
    counts.service.add(sample.service());
    counts.lag.add(sample.lag());
    counts.mismatches += sample.isMismatch() ? 1 : 0;
  }

  private Target count(String target, String outcome) {
    Target counts = targets.computeIfAbsent(target, unused -> new Target());
    counts.outcomes.merge(outcome, 1L, Long::sum);
    return counts;
  }

  @Override
  public synchronized void accept(PrometheusText text) {
    targets.forEach((target, counts) -> write(target, counts, text));
  }

  private static void write(String target, Target counts, PrometheusText text) {
    counts.outcomes.forEach(
        (outcome, count) ->
            text.counter(
                "hrrs_requests_total",
                "Requests that have ended, by status or cause of failure.",
                count,
                "target",
                target,
                "outcome",
                outcome));
    text.histogram(
        "hrrs_request_latency_seconds",
        "From when a request was due, or arrived, until its response ended.",
        counts.latency,
        "target",
        target);
    if (counts.replayed) {
      text.histogram(
          "hrrs_request_service_seconds",
          "From when a request was sent until its response ended.",
          counts.service,
          "target",
          target);
      text.histogram(
          "hrrs_request_lag_seconds",
          "The part of the latency that was the replayer's own doing.",
          counts.lag,
          "target",
          target);
      text.counter(
          "hrrs_requests_mismatched_total",
          "Responses with another status or redirect than the recorded one.",
          counts.mismatches,
          "target",
          target);
    }
  }
}
