package dev.hrrs.diff;

import dev.hrrs.api.Accounting;
import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.Divergence;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a comparison found.
 *
 * @param compared the requests whose answers were compared
 * @param errors why the comparison is incomplete or inconclusive; with any, no findings do not mean
 *     no differences
 * @param instances each as its role, a colon and its URL
 * @param latency for each group, that of each instance in the order of {@code instances}
 * @param flaky the differences that were gone when all instances were asked again
 * @param divergences where the first baseline's sessions left the recording
 * @param inconclusive the baselines too often did not answer as recorded
 */
public record DiffSummary(
    Accounting accounting,
    long compared,
    List<Finding> findings,
    List<Noise> noise,
    List<String> errors,
    List<String> warnings,
    List<String> instances,
    Map<String, List<Distribution>> latency,
    List<RouteCoverage> coverage,
    List<Finding> flaky,
    List<Divergence> divergences,
    boolean inconclusive) {

  /** A difference that the baselines have between themselves, or a clock. */
  public record Noise(String group, String path, String kind) {}

  /** One that says nothing of its coverage. */
  public DiffSummary(
      Accounting accounting,
      long compared,
      List<Finding> findings,
      List<Noise> noise,
      List<String> errors,
      List<String> warnings,
      List<String> instances,
      Map<String, List<Distribution>> latency) {
    this(
        accounting,
        compared,
        findings,
        noise,
        errors,
        warnings,
        instances,
        latency,
        List.of(),
        List.of(),
        List.of(),
        false);
  }

  /** The same, but incomplete for this reason. */
  public DiffSummary withError(String error) {
    return new DiffSummary(
        accounting,
        compared,
        findings,
        noise,
        Stream.concat(Stream.of(error), errors.stream()).toList(),
        warnings,
        instances,
        latency,
        coverage,
        flaky,
        divergences,
        inconclusive);
  }

  public DiffSummary withAccounting(Accounting counts) {
    return new DiffSummary(
        counts,
        compared,
        findings,
        noise,
        errors,
        warnings,
        instances,
        latency,
        coverage,
        flaky,
        divergences,
        inconclusive);
  }

  public String headline() {
    String found = findings.size() + (findings.size() == 1 ? " finding" : " findings");
    if (inconclusive) {
      return "Inconclusive: the baselines did not answer as recorded";
    }
    if (!errors.isEmpty()) {
      return "Incomplete: " + found + " so far";
    }
    return (findings.isEmpty() ? "No differences" : found) + " in " + compared + " requests";
  }
}
