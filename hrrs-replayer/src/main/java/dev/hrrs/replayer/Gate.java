package dev.hrrs.replayer;

import dev.hrrs.api.spi.Text;
import dev.hrrs.replayer.internal.RunFacts;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.streams.spi.Units;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A condition under which a replay counts as failed, such as {@code p90>1s} or {@code
 * /orders/{id}:errors>1%}.
 */
public final class Gate {
  private static final Pattern SYNTAX =
      Pattern.compile(
          "(?is)(?:(.*):)?\\s*(p\\d{1,3}(?:\\.\\d+)?|mean|max|errors|mismatches|requests|rate|unresolved)\\s*([<>]=?)\\s*([^<>:]+)");

  /**
   * What a gate found.
   *
   * @param finding the figure that was measured, or why there is none
   */
  public record Result(String gate, boolean failed, String finding) {}

  private final String text;
  private final @Nullable String group;
  private final String metric;
  private final String operator;
  private final boolean share;
  private final double limit;

  private Gate(String text, Matcher parts) {
    this.text = text;
    group = parts.group(1) == null ? null : parts.group(1).strip();
    metric = parts.group(2).toLowerCase(Locale.ROOT);
    operator = parts.group(3);
    String value = parts.group(4).strip();
    share = value.endsWith("%") && metric.matches("errors|mismatches");
    if (isLatency()) {
      limit = (double) Units.duration(value).toNanos();
    } else if (share) {
      limit = Units.share(value);
    } else if (value.matches(metric.equals("rate") ? "\\d+(\\.\\d+)?(/s)?" : "\\d+")) {
      limit = Double.parseDouble(value.replace("/s", ""));
    } else {
      throw new IllegalArgumentException(
          Text.quote(value)
              + " is not a count"
              + (metric.matches("errors|mismatches") ? " or a share such as 1%" : ""));
    }
    if (metric.startsWith("p") && percent() > 100) {
      throw new IllegalArgumentException(metric + " is no percentile; did you mean p99.9?");
    }
    if (group != null && metric.equals("unresolved")) {
      throw new IllegalArgumentException("unresolved values are counted only for the whole run");
    }
  }

  public static Gate parse(String text) {
    Matcher parts = SYNTAX.matcher(text.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          Text.quote(text)
              + " is not a condition like 'p90>1s', 'errors>1%', 'mismatches>0' or"
              + " 'GROUP:p99>500ms'; quote it, or the shell takes the >");
    }
    return new Gate(text.strip(), parts);
  }

  /** A gate with nothing to judge fails, since it would otherwise pass for ever. */
  public Result judge(ReplaySummary summary) {
    GroupSummary numbers =
        group == null
            ? summary.total()
            : summary
                .groups()
                .getOrDefault(group, summary.groups().get(PathTemplates.ofGroup(group)));
    numbers = numbers == null && group != null ? summary.routes().get(group) : numbers;
    if (numbers == null || numbers.requests() == 0) {
      return new Result(
          text, true, group == null ? "no request was sent" : "no request is in this group");
    }
    if (metric.equals("mismatches") && numbers.compared() == 0) {
      return new Result(text, true, "no response had a recorded status to compare with");
    }
    if (isLatency() && summary.notes().containsKey(RunFacts.OVERDUE)) {
      return new Result(
          text,
          true,
          "the slowest are missing: "
              + summary.notes().get(RunFacts.OVERDUE)
              + " "
              + RunFacts.OVERDUE);
    }
    double value = measure(summary, numbers);
    boolean failed =
        (operator.startsWith(">") ? value > limit : value < limit)
            || (operator.endsWith("=") && value == limit);
    return new Result(
        text,
        failed,
        metric
            + ": "
            + (isLatency()
                ? Units.format(Duration.ofNanos((long) value))
                : share
                    ? Units.formatShare(value)
                    : String.format(
                        Locale.ROOT, metric.equals("rate") ? "%.1f/s" : "%.0f", value)));
  }

  private double measure(ReplaySummary summary, GroupSummary numbers) {
    return switch (metric) {
      case "mean" -> (double) numbers.latency().mean().toNanos();
      case "max" -> (double) numbers.latency().max().toNanos();
      case "errors" -> share ? numbers.errorRate() : (double) numbers.errors();
      case "mismatches" ->
          (double) numbers.mismatches() / (double) (share ? numbers.compared() : 1);
      case "requests" -> (double) numbers.requests();
      case "rate" ->
          summary.rate() * (double) numbers.requests() / (double) summary.total().requests();
      case "unresolved" -> (double) summary.correlation().unresolved();
      default -> (double) numbers.latency().percentile(percent()).toNanos();
    };
  }

  private boolean isLatency() {
    return metric.matches("p.*|mean|max");
  }

  private double percent() {
    return Double.parseDouble(metric.substring(1));
  }

  @Override
  public String toString() {
    return text;
  }
}
