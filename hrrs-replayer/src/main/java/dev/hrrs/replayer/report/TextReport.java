package dev.hrrs.replayer.report;

import dev.hrrs.api.internal.Tally;
import dev.hrrs.api.internal.Text;
import dev.hrrs.api.internal.Units;
import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.GroupSummary;
import dev.hrrs.replayer.ReplaySummary;
import java.util.Locale;
import java.util.Map;

/** A summary in a few aligned rows, safe to print on a terminal. */
public final class TextReport {
  private static final int SHOWN_GROUPS = 10;
  private static final int NAME_WIDTH = 40;

  private final StringBuilder out = new StringBuilder();

  private TextReport() {}

  public static String of(ReplaySummary summary) {
    TextReport report = new TextReport();
    report.overview(summary);
    if (summary.groups().size() > 1) {
      report.groups(summary.groups());
    }
    summary.warnings().forEach(warning -> report.row("Warning", warning));
    return report.out.toString();
  }

  private void overview(ReplaySummary summary) {
    GroupSummary total = summary.total();
    row("Records", summary.accounting().describe("sent"));
    summary.notes().forEach((note, count) -> row("", count + " " + note));
    if (total.requests() == 0) {
      return;
    }
    row(
        "Requests",
        String.format(
            Locale.ROOT,
            "%d in %s (%.1f/s)",
            total.requests(),
            Units.format(summary.elapsed()),
            summary.rate()));
    row(
        "Statuses",
        total.statuses().isEmpty()
            ? "none: no request got a response"
            : Tally.describe(total.statuses()));
    row(
        "Errors",
        total.errors()
            + " ("
            + percent(total.errorRate())
            + "), counting failures and statuses from 400");
    total
        .failures()
        .forEach(
            (cause, count) ->
                row("", count + " " + cause + ": " + summary.failureDetails().get(cause)));
    if (total.compared() > 0) {
      row(
          "Mismatches",
          total.mismatches()
              + " of "
              + total.compared()
              + " statuses differ from the recorded ones");
    }
    out.append(
        String.format(
            Locale.ROOT, "%n%-12s %9s %9s %9s %9s %9s%n", "", "p50", "p90", "p99", "p99.9", "max"));
    if (summary.isScheduled()) {
      percentiles("Latency", total.latency(), "from when a request was due");
      percentiles("Service time", summary.serviceTime(), "from when it was sent");
      percentiles("Replayer lag", summary.lag(), "our own part of the latency");
    } else {
      percentiles(
          "Service time",
          summary.serviceTime(),
          "no schedule: a stall shows only in the requests that it hit");
    }
  }

  private void percentiles(String name, Distribution durations, String meaning) {
    out.append(String.format(Locale.ROOT, "%-12s", name));
    for (double percent : new double[] {50, 90, 99, 99.9, 100}) {
      out.append(String.format(Locale.ROOT, " %9s", Units.format(durations.percentile(percent))));
    }
    out.append("  ").append(meaning).append('\n');
  }

  private void groups(Map<String, GroupSummary> groups) {
    int width =
        groups.keySet().stream()
            .limit(SHOWN_GROUPS)
            .mapToInt(name -> shown(name).length())
            .max()
            .orElse(0);
    String format = "%-" + Math.max(12, width) + "s %9s %9s %9s %9s %9s%n";
    out.append('\n')
        .append(
            String.format(Locale.ROOT, format, "Group", "requests", "errors", "p50", "p99", "max"));
    groups.entrySet().stream()
        .limit(SHOWN_GROUPS)
        .forEach(
            entry -> {
              GroupSummary group = entry.getValue();
              out.append(
                  String.format(
                      Locale.ROOT,
                      format,
                      shown(entry.getKey()),
                      group.requests(),
                      group.errors(),
                      Units.format(group.latency().percentile(50)),
                      Units.format(group.latency().percentile(99)),
                      Units.format(group.latency().max())));
            });
    if (groups.size() > SHOWN_GROUPS) {
      out.append("and ").append(groups.size() - SHOWN_GROUPS).append(" more groups\n");
    }
  }

  private static String shown(String group) {
    String name = group.isEmpty() ? "/" : Text.printable(group);
    return name.length() > NAME_WIDTH ? name.substring(0, NAME_WIDTH - 3) + "..." : name;
  }

  /** A share that is not nothing never shows as 0, nor one that is not all as 100. */
  static String percent(double share) {
    if (share > 0 && share < 0.0001) {
      return "<0.01%";
    }
    return share < 1 && share > 0.9999
        ? ">99.99%"
        : String.format(Locale.ROOT, "%.2f%%", 100 * share);
  }

  private void row(String name, String value) {
    out.append(String.format(Locale.ROOT, "%-12s %s%n", name, Text.printable(value)));
  }
}
