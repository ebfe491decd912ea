package dev.hrrs.diff;

import dev.hrrs.api.Accounting;
import dev.hrrs.replayer.Distribution;
import java.util.List;
import java.util.Map;

/**
 * What a comparison found.
 *
 * @param compared the requests whose answers were compared
 * @param errors why the comparison is incomplete; with any, no findings do not mean no differences
 * @param instances each as its role, a colon and its URL
 * @param latency for each group, that of each instance in the order of {@code instances}
 */
public record DiffSummary(
    Accounting accounting,
    long compared,
    List<Finding> findings,
    List<Noise> noise,
    List<String> errors,
    List<String> warnings,
    List<String> instances,
    Map<String, List<Distribution>> latency) {
  /** A difference that the baselines have between themselves, or a clock. */
  public record Noise(String group, String path, String kind) {}

  public String headline() {
    return !errors.isEmpty()
        ? "Incomplete: " + findings.size() + " findings so far"
        : findings.isEmpty()
            ? "No differences in " + compared + " requests"
            : findings.size()
                + (findings.size() == 1 ? " finding in " : " findings in ")
                + compared
                + " requests";
  }
}
