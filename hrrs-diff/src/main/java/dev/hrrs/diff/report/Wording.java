package dev.hrrs.diff.report;

import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Finding;
import dev.hrrs.diff.RouteCoverage;
import dev.hrrs.replayer.Distribution;
import dev.hrrs.report.spi.HtmlPage;
import dev.hrrs.streams.spi.Units;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The phrases that the reports share. */
final class Wording {

  private static final int NAMED_ROUTES = 8;

  private Wording() {}

  static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  static String where(Finding finding) {
    return finding.routes().size() > 1 ? finding.routes().size() + " routes" : finding.group();
  }

  static String title(Finding finding) {
    return where(finding)
        + "  "
        + finding.path()
        + "  "
        + finding.kind()
        + ", in "
        + count(finding.count(), "request");
  }

  static String routes(Finding finding) {
    List<String> routes = finding.routes();
    return String.join(", ", routes.subList(0, Math.min(NAMED_ROUTES, routes.size())))
        + (routes.size() > NAMED_ROUTES ? " and " + (routes.size() - NAMED_ROUTES) + " more" : "");
  }

  static List<String> roles(DiffSummary summary) {
    return summary.instances().stream()
        .map(instance -> instance.substring(0, instance.indexOf(':')))
        .toList();
  }

  static HtmlPage.Cell median(Distribution times) {
    return HtmlPage.Cell.of(times.count() == 0 ? null : times.percentile(50));
  }

  static RouteCoverage total(DiffSummary summary) {
    return summary.coverage().stream()
        .reduce(new RouteCoverage("", 0, 0, 0, 0, Map.of()), RouteCoverage::plus);
  }

  /** Rounded down, so that 100% means all. */
  static String share(RouteCoverage coverage) {
    long all = coverage.comparedBytes() + coverage.leftOutBytes();
    return all == 0
        ? "no body"
        : Units.formatShare(
            Math.floor(1000.0 * (double) coverage.comparedBytes() / (double) all) / 1000);
  }

  static String leftOut(RouteCoverage coverage) {
    return coverage.leftOut().entrySet().stream()
        .map(reason -> count(reason.getValue(), "byte") + " " + reason.getKey())
        .collect(Collectors.joining(", "));
  }

  static String compared(RouteCoverage coverage) {
    long all = coverage.comparedBytes() + coverage.leftOutBytes();
    return "Compared the status and headers of "
        + count(coverage.requests(), "request")
        + (all == 0 ? "" : ", and " + share(coverage) + " of " + count(all, "byte") + " of bodies")
        + (coverage.leftOut().isEmpty() ? "" : "; left out: " + leftOut(coverage))
        + (coverage.asText() == 0 ? "" : "; " + coverage.asText() + " as text");
  }

  static String flaky(Finding finding) {
    return "Flaky: "
        + title(finding)
        + ": "
        + finding.baseline()
        + " against "
        + finding.candidate()
        + ", but no longer when all were asked again";
  }
}
