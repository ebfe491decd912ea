package dev.hrrs.diff.report;

import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Finding;
import dev.hrrs.diff.RouteCoverage;
import dev.hrrs.report.spi.Markup;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A comparison's result as JUnit XML: a test case for each group, and one for each error. */
final class DiffJunit {

  private final StringBuilder out =
      new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");

  private DiffJunit() {}

  static String of(DiffSummary summary) {
    Map<String, List<Finding>> findings = byRoute(summary.findings());
    Map<String, List<Finding>> flaky = byRoute(summary.flaky());
    Map<String, RouteCoverage> coverage =
        summary.coverage().stream().collect(Collectors.toMap(RouteCoverage::route, route -> route));
    Set<String> groups = new TreeSet<>(summary.latency().keySet());
    groups.addAll(findings.keySet());
    groups.addAll(coverage.keySet());
    DiffJunit report = new DiffJunit();
    report
        .out
        .append("<testsuite name=\"hrrs diff\" tests=\"")
        .append(groups.size() + summary.errors().size())
        .append("\" failures=\"")
        .append(findings.size())
        .append("\" errors=\"")
        .append(summary.errors().size())
        .append("\">\n");
    for (String group : groups) {
      report.startCase(group);
      report.failure(findings.getOrDefault(group, List.of()));
      report.output(
          Stream.concat(
              Stream.of(
                  coverage.containsKey(group)
                      ? Wording.compared(coverage.get(group))
                      : "Nothing was compared"),
              flaky.getOrDefault(group, List.of()).stream().map(Wording::flaky)));
      report.out.append("</testcase>\n");
    }
    for (String error : summary.errors()) {
      report.startCase("instances");
      Markup.escape(error, report.out.append("<error message=\"")).append("\"/></testcase>\n");
    }
    report.output(
        Stream.concat(
            Stream.of(summary.headline(), Wording.compared(Wording.total(summary))),
            summary.warnings().stream().map(warning -> "Warning: " + warning)));
    return report.out.append("</testsuite>\n").toString();
  }

  private static Map<String, List<Finding>> byRoute(List<Finding> findings) {
    Map<String, List<Finding>> byRoute = new HashMap<>();
    findings.forEach(
        finding ->
            finding
                .routes()
                .forEach(
                    route ->
                        byRoute.computeIfAbsent(route, unused -> new ArrayList<>()).add(finding)));
    return byRoute;
  }

  private void startCase(String name) {
    Markup.escape(name, out.append("<testcase classname=\"hrrs.diff\" name=\"")).append("\">");
  }

  private void failure(List<Finding> findings) {
    if (!findings.isEmpty()) {
      Markup.escape(Wording.title(findings.get(0)), out.append("<failure message=\""))
          .append("\">");
      findings.forEach(
          finding ->
              Markup.escape(
                      Wording.title(finding)
                          + ": "
                          + finding.baseline()
                          + " became "
                          + finding.candidate(),
                      out)
                  .append('\n'));
      out.append("</failure>");
    }
  }

  private void output(Stream<String> lines) {
    out.append("<system-out>");
    lines.forEach(line -> Markup.escape(line, out).append('\n'));
    out.append("</system-out>");
  }
}
