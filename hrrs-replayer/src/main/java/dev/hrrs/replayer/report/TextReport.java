package dev.hrrs.replayer.report;

import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.Divergence;
import dev.hrrs.replayer.Forecast;
import dev.hrrs.replayer.Gate;
import dev.hrrs.replayer.GroupSummary;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.spi.DivergenceReport;
import dev.hrrs.streams.spi.Units;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;

/** A summary in a few aligned rows, safe to print on a terminal. */
public final class TextReport {
  private static final int SHOWN_GROUPS = 10;
  private static final int NAME_WIDTH = 48;
  private static final int SHOWN_DIVERGENCES = 5;

  private final StringBuilder out = new StringBuilder();

  private TextReport() {}

  public static String of(ReplaySummary summary) {
    return of(summary, Verdict.of(summary, List.of()));
  }

  public static String of(ReplaySummary summary, Verdict verdict) {
    TextReport report = new TextReport();
    facts(summary).forEach(report::rows);
    if (summary.total().requests() > 0) {
      report.times(summary);
    }
    if (summary.targets().size() > 1) {
      report.groups("Target", summary.targets());
    }
    if (summary.routes().size() > 1) {
      report.groups("Route", summary.routes());
    }
    report.divergences(summary.divergences());
    report.out.append(summary.warnings().isEmpty() && verdict.gates().isEmpty() ? "" : "\n");
    report.rows("Warning", summary.warnings());
    report.rows("Gates", verdict.gates().stream().map(TextReport::describe).toList());
    return report.out.toString();
  }

  public static String of(Forecast forecast) {
    TextReport report = new TextReport();
    report.row("Dry run", "nothing was sent");
    report.row("Records", forecast.accounting().describe("to send"));
    report.row("Requests", forecast.requests() + (forecast.endless() ? " in each pass" : ""));
    report.row(
        "Duration",
        (forecast.duration() == null
                ? "as long as the target takes"
                : Units.format(forecast.duration()))
            + (forecast.endless() ? " for each pass, until stopped" : ""));
    return report.out.toString();
  }

  static String describe(Gate.Result gate) {
    return (gate.failed() ? "FAILED " : "passed ")
        + "--fail-if '"
        + gate.gate()
        + "' ("
        + gate.finding()
        + ")";
  }

  /** The counts of a run, as lines under their headings. */
  static Map<String, List<String>> facts(ReplaySummary summary) {
    Map<String, List<String>> facts = new LinkedHashMap<>();
    BiConsumer<String, String> add =
        (name, line) -> facts.computeIfAbsent(name, unused -> new ArrayList<>()).add(line);
    GroupSummary total = summary.total();
    add.accept("Records", summary.accounting().describe("sent"));
    summary.notes().forEach((note, count) -> add.accept("Records", count + " " + note));
    if (total.requests() == 0) {
      return facts;
    }
    add.accept(
        "Requests",
        String.format(
            Locale.ROOT,
            "%d in %s (%.1f/s)",
            total.requests(),
            Units.format(summary.elapsed()),
            summary.rate()));
    add.accept(
        "Statuses",
        total.statuses().isEmpty()
            ? "none: no request got a response"
            : ReasonCounts.describe(total.statuses()));
    add.accept(
        "Errors",
        total.errors()
            + " ("
            + Units.formatShare(total.errorRate())
            + "), counting failures and statuses from 400");
    total
        .failures()
        .forEach(
            (cause, count) ->
                add.accept(
                    "Errors",
                    count
                        + " "
                        + cause
                        + (count > 1 ? ", the first: " : ": ")
                        + summary.failureDetails().get(cause)));
    if (total.compared() > 0) {
      add.accept(
          "Mismatches",
          total.mismatches()
              + " of "
              + total.compared()
              + " statuses or redirects differ from the recorded ones");
    }
    Correlation correlation = summary.correlation();
    if (!correlation.equals(Correlation.NONE)) {
      add.accept(
          "Correlation",
          correlation.sessions()
              + " sessions, "
              + correlation.substituted()
              + " values substituted, "
              + correlation.unresolved()
              + " unresolved");
    }
    if (correlation.unissued() > 0) {
      add.accept(
          "Correlation",
          correlation.unissued()
              + " requests went with a session cookie or credentials that no recorded response"
              + " issued");
    }
    if (correlation.forgotten() > 0) {
      add.accept(
          "Correlation",
          correlation.forgotten() + " old values were forgotten to keep memory bounded");
    }
    return facts;
  }

  private void divergences(List<Divergence> divergences) {
    out.append(divergences.isEmpty() ? "" : "\n" + DivergenceReport.HEADING + "\n");
    for (Divergence divergence :
        divergences.subList(0, Math.min(divergences.size(), SHOWN_DIVERGENCES))) {
      row(
          divergence.count() + (divergence.count() == 1 ? " session" : " sessions"),
          DivergenceReport.headline(divergence));
      DivergenceReport.details(divergence).forEach((name, text) -> row("  " + name, text));
    }
    if (divergences.size() > SHOWN_DIVERGENCES) {
      out.append("and ")
          .append(divergences.size() - SHOWN_DIVERGENCES)
          .append(" more causes, which the JSON and HTML reports list\n");
    }
  }

  private void rows(String name, List<String> lines) {
    for (int i = 0; i < lines.size(); i++) {
      row(i == 0 ? name : "", lines.get(i));
    }
  }

  private void times(ReplaySummary summary) {
    GroupSummary total = summary.total();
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

  private void groups(String heading, Map<String, GroupSummary> groups) {
    int width =
        groups.keySet().stream()
            .limit(SHOWN_GROUPS)
            .mapToInt(name -> shown(name).length())
            .max()
            .orElse(0);
    String format = "%-" + Math.max(12, width) + "s %9s %9s %9s %9s %9s%n";
    out.append('\n')
        .append(
            String.format(Locale.ROOT, format, heading, "requests", "errors", "p50", "p99", "max"));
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
      out.append("and ").append(groups.size() - SHOWN_GROUPS).append(" more\n");
    }
  }

  private static String shown(String group) {
    String name = group.isEmpty() ? "/" : Text.printable(group);
    return name.length() > NAME_WIDTH ? name.substring(0, NAME_WIDTH - 3) + "..." : name;
  }

  private void row(String name, String value) {
    out.append(String.format(Locale.ROOT, "%-12s %s%n", name, Text.printable(value)));
  }
}
