package dev.hrrs.diff.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.diff.Finding;
import dev.hrrs.replayer.Distribution;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.streams.spi.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A limit on how much slower than the baselines a candidate may be, such as {@code slowdown>20%}.
 */
public final class SlowdownGate {

  static final int FEWEST_SAMPLES = 10;

  /** Less than this is lost in the scheduling of threads. */
  private static final long SMALLEST_NANOS = 1_000_000;

  private static final int MAX_NAMED = 5;
  private static final Pattern SYNTAX =
      Pattern.compile("(?is)(?:(.*):)?\\s*slowdown\\s*>=?\\s*(\\d{1,6}(?:\\.\\d+)?)\\s*%");

  private final String text;
  private final @Nullable String group;
  private final double limit;

  public SlowdownGate(String condition) {
    Matcher parts = SYNTAX.matcher(condition.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          Text.quote(condition)
              + " is not a condition like 'slowdown>20%' or 'GROUP:slowdown>20%'; quote it, or the"
              + " shell takes the >");
    }
    text = condition.strip();
    group = parts.group(1) == null ? null : parts.group(1).strip();
    limit = Double.parseDouble(parts.group(2)) / 100;
  }

  /** {@code latency} has the baselines first. A gate that can judge no group is an error. */
  List<Finding> judge(
      Map<String, List<Distribution>> latency,
      int baselineCount,
      List<String> errors,
      List<String> warnings) {
    List<Finding> findings = new ArrayList<>();
    List<String> tooFew = new ArrayList<>();
    int groups = 0;
    for (Map.Entry<String, List<Distribution>> entry : latency.entrySet()) {
      if (group != null
          && !entry.getKey().equals(group)
          && !entry.getKey().equals(PathTemplates.ofGroup(group))) {
        continue;
      }
      groups++;
      List<Distribution> times = entry.getValue();
      if (times.stream().anyMatch(each -> each.count() < FEWEST_SAMPLES)) {
        tooFew.add(entry.getKey());
      } else {
        times.stream()
            .skip(baselineCount)
            .flatMap(
                candidate ->
                    judge(entry.getKey(), times.subList(0, baselineCount), candidate).stream())
            .findFirst()
            .ifPresent(findings::add);
      }
    }
    if (groups == 0) {
      errors.add(Text.quote(text) + " has no request to judge");
    } else if (!tooFew.isEmpty()) {
      (tooFew.size() == groups ? errors : warnings)
          .add(
              Text.quote(text)
                  + " has too few samples, under "
                  + FEWEST_SAMPLES
                  + ", to judge "
                  + tooFew.size()
                  + " of "
                  + groups
                  + " groups: "
                  + String.join(", ", tooFew.subList(0, Math.min(MAX_NAMED, tooFew.size())))
                  + (tooFew.size() > MAX_NAMED ? " and more" : ""));
    }
    return findings;
  }

  private Optional<Finding> judge(
      String name, List<Distribution> baselines, Distribution candidate) {
    LongSummaryStatistics medians =
        baselines.stream().mapToLong(times -> median(times, 0)).summaryStatistics();
    long usual = baselines.stream().mapToLong(times -> median(times, 1)).max().orElseThrow();
    double allowed =
        Math.max((double) usual * limit, SMALLEST_NANOS)
            + (double) (usual + medians.getMax() - medians.getMin());
    if ((double) median(candidate, -1) <= allowed) {
      return Optional.empty();
    }
    String slower =
        Math.round(
                100.0
                    * (double) (median(candidate, 0) - medians.getMax())
                    / (double) Math.max(1, medians.getMax()))
            + "% slower";
    return Optional.of(
        new Finding(
            name,
            "latency",
            "slowdown",
            candidate.count(),
            "median "
                + baselines.stream()
                    .map(times -> Units.format(times.percentile(50)))
                    .collect(Collectors.joining(" and ")),
            "median " + Units.format(candidate.percentile(50)) + ", " + slower,
            "",
            ""));
  }

  /** The median, moved by so many of its standard errors. */
  private static long median(Distribution times, int errors) {
    return times.percentile(50 + errors * 50 / Math.sqrt((double) times.count())).toNanos();
  }
}
