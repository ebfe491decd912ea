package dev.hrrs.diff.report;

import dev.hrrs.api.spi.Text;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Excerpt;
import dev.hrrs.diff.Finding;
import dev.hrrs.replayer.Divergence;
import dev.hrrs.replayer.spi.DivergenceReport;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A comparison's result for a terminal. */
final class DiffText {

  private static final int SHOWN = 20;
  private static final int SHOWN_DIVERGENCES = 3;

  private final DiffSummary summary;
  private final List<String> lines = new ArrayList<>();

  private DiffText(DiffSummary summary) {
    this.summary = summary;
  }

  static String of(DiffSummary summary) {
    DiffText report = new DiffText(summary);
    report.lines.add(summary.headline());
    report.lines.add(
        summary.accounting().describe("sent") + "; " + summary.noise().size() + " paths are noise");
    report.lines.add(Wording.compared(Wording.total(summary)));
    report.divergences();
    report.list("", summary.findings(), DiffText::finding);
    report.list(
        String.format(Locale.ROOT, "%-32s %11s  %s", "Route", "Compared", "Left out"),
        summary.coverage().stream()
            .filter(route -> route.leftOutBytes() > 0)
            .sorted(
                Comparator.comparingDouble(
                    route -> (double) route.comparedBytes() / (double) route.leftOutBytes()))
            .toList(),
        route ->
            List.of(
                row(route.route(), List.of(Wording.share(route))) + "  " + Wording.leftOut(route)));
    report.list(
        row("Median service time", Wording.roles(summary)),
        List.copyOf(summary.latency().entrySet()),
        group ->
            List.of(
                row(
                    group.getKey(),
                    group.getValue().stream()
                        .map(times -> Wording.median(times).text())
                        .toList())));
    report.list("", summary.flaky(), flaky -> List.of(Wording.flaky(flaky)));
    summary.warnings().forEach(warning -> report.lines.add("Warning: " + warning));
    return report.lines.stream().map(Text::printable).collect(Collectors.joining("\n", "", "\n"));
  }

  private <T> void list(String heading, List<T> items, Function<T, List<String>> form) {
    if (!items.isEmpty() && !heading.isEmpty()) {
      lines.addAll(List.of("", heading));
    }
    items.stream().limit(SHOWN).map(form).forEach(lines::addAll);
    if (items.size() > SHOWN) {
      lines.add("and " + (items.size() - SHOWN) + " more, which --report lists");
    }
  }

  private static List<String> finding(Finding finding) {
    List<String> lines =
        new ArrayList<>(
            List.of(
                "",
                Wording.title(finding)
                    + (finding.record().isEmpty() ? "" : ", such as " + finding.record()),
                "  baseline   " + finding.baseline(),
                "  candidate  " + finding.candidate()));
    if (finding.curl().startsWith("psql ")) {
      Excerpt near = finding.excerpt();
      if (!near.lead().isEmpty()) {
        // What stands around it is the baseline's.
        lines.add(
            "  in         "
                + near.lead()
                + (near.baseline().isEmpty() ? near.candidate() : near.baseline())
                + near.trail());
      }
      lines.add("  sent as    " + finding.curl());
    }
    if (finding.routes().size() > 1) {
      lines.add("  routes     " + Wording.routes(finding));
    }
    return lines;
  }

  private void divergences() {
    lines.addAll(
        summary.divergences().isEmpty() ? List.of() : List.of("", DivergenceReport.HEADING));
    for (Divergence divergence : summary.divergences().stream().limit(SHOWN_DIVERGENCES).toList()) {
      lines.add(
          Wording.count(divergence.count(), "session")
              + "  "
              + DivergenceReport.headline(divergence));
      DivergenceReport.details(divergence)
          .forEach((name, text) -> lines.add(String.format(Locale.ROOT, "  %-10s %s", name, text)));
    }
  }

  private static String row(String name, List<String> cells) {
    return String.format(
        Locale.ROOT,
        "%-32s" + " %11s".repeat(cells.size()),
        Stream.concat(Stream.of(name), cells.stream()).toArray());
  }
}
