package dev.hrrs.cli.internal.metrics;

import dev.hrrs.diff.DiffSummary;
import org.jspecify.annotations.Nullable;

/** What a comparison has found so far. */
public final class FindingMetrics {

  private FindingMetrics() {}

  public static void write(@Nullable DiffSummary soFar, PrometheusText text) {
    if (soFar != null) {
      // A gauge, since a finding may yet turn out to be noise.
      text.gauge("hrrs_findings", "Distinct findings so far.", soFar.findings().size());
    }
  }
}
