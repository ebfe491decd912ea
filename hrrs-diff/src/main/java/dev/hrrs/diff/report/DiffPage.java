package dev.hrrs.diff.report;

import dev.hrrs.api.spi.Text;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Excerpt;
import dev.hrrs.diff.Finding;
import dev.hrrs.diff.RouteCoverage;
import dev.hrrs.replayer.spi.DivergenceReport;
import dev.hrrs.report.spi.HtmlPage;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A comparison's result as one HTML page. */
final class DiffPage {

  private static final int SHOWN = 500;
  private static final int INDEXED_CHARS = 40;

  private final DiffSummary summary;
  private final HtmlPage page;

  private DiffPage(DiffSummary summary) {
    this.summary = summary;
    this.page = new HtmlPage("HRRS diff: " + summary.headline());
  }

  static String of(DiffSummary summary) {
    return new DiffPage(summary).render();
  }

  private String render() {
    boolean bad = !summary.findings().isEmpty() || !summary.errors().isEmpty();
    page.verdict(
        bad
            ? HtmlPage.Tone.BAD
            : summary.warnings().isEmpty() && summary.flaky().isEmpty()
                ? HtmlPage.Tone.GOOD
                : HtmlPage.Tone.MIXED,
        summary.headline(),
        Stream.concat(summary.errors().stream(), summary.warnings().stream()).toList());
    page.element(
        "p",
        "aside",
        Wording.compared(Wording.total(summary))
            + ". "
            + summary.accounting().describe("sent")
            + ". "
            + String.join(", ", summary.instances())
            + ".");
    DivergenceReport.addTo(page, summary.divergences());
    List<Finding> findings = summary.findings().stream().limit(SHOWN).toList();
    table(
        "Findings",
        summary.findings().size(),
        List.of("Change", "Route", "Path", "Kind", "Requests"),
        IntStream.range(0, findings.size()).mapToObj(i -> indexRow(findings.get(i), i + 1)));
    for (int i = 0; i < findings.size(); i++) {
      finding(findings.get(i), i + 1);
    }
    table(
        "Flaky: gone when all were asked again",
        summary.flaky().size(),
        List.of("Route", "Path", "Kind", "Baseline", "Candidate"),
        summary.flaky().stream()
            .map(
                flaky ->
                    cells(
                        Wording.routes(flaky),
                        flaky.path(),
                        flaky.kind(),
                        flaky.baseline(),
                        flaky.candidate())));
    table(
        "What was compared",
        summary.coverage().size(),
        List.of("Route", "Requests", "Of the bodies", "Left out"),
        summary.coverage().stream().map(DiffPage::coverageRow));
    table(
        "Median service time",
        summary.latency().size(),
        Stream.concat(Stream.of("Group"), Wording.roles(summary).stream()).toList(),
        summary.latency().entrySet().stream()
            .map(
                group ->
                    Stream.concat(
                            Stream.of(HtmlPage.Cell.of(group.getKey())),
                            group.getValue().stream().map(Wording::median))
                        .toList()));
    table(
        "Noise",
        summary.noise().size(),
        List.of("Group", "Path", "What varies"),
        summary.noise().stream().map(noise -> cells(noise.group(), noise.path(), noise.kind())));
    return page.finish();
  }

  private void table(
      String heading, int count, List<String> columns, Stream<List<HtmlPage.Cell>> rows) {
    if (count > 0) {
      page.element(
              "h2",
              "",
              heading
                  + (count > SHOWN
                      ? ": the first " + SHOWN + " of " + count + ", which --json lists"
                      : ""))
          .table(columns, rows.limit(SHOWN).toList());
    }
  }

  private static List<HtmlPage.Cell> cells(String... texts) {
    return Stream.of(texts).map(HtmlPage.Cell::of).toList();
  }

  private static List<HtmlPage.Cell> indexRow(Finding finding, int number) {
    Excerpt excerpt = finding.excerpt();
    String path = finding.path();
    return List.of(
        HtmlPage.Cell.linkTo(
            "finding-" + number,
            number
                + ". "
                + shorten(excerpt.baseline())
                + " \u2192 "
                + shorten(excerpt.candidate())),
        HtmlPage.Cell.of(Wording.where(finding)),
        HtmlPage.Cell.of(
            path.length() > 2 * INDEXED_CHARS
                ? "..." + path.substring(path.length() - 3 * INDEXED_CHARS / 2)
                : path),
        HtmlPage.Cell.of(finding.kind()),
        HtmlPage.Cell.of(finding.count()));
  }

  private static String shorten(String text) {
    return text.isEmpty()
        ? "(nothing)"
        : text.length() > INDEXED_CHARS ? text.substring(0, INDEXED_CHARS) + "..." : text;
  }

  private static List<HtmlPage.Cell> coverageRow(RouteCoverage route) {
    double share =
        (double) route.comparedBytes()
            / (double) Math.max(1, route.comparedBytes() + route.leftOutBytes());
    return List.of(
        HtmlPage.Cell.of(route.route()),
        HtmlPage.Cell.of(route.requests()),
        new HtmlPage.Cell(Wording.share(route), share),
        HtmlPage.Cell.of(
            Wording.leftOut(route) + (route.asText() > 0 ? " (compared as text)" : "")));
  }

  private void finding(Finding finding, int number) {
    page.section("finding", "finding-" + number)
        .element("h3", "", Text.printable(number + ". " + finding.path()))
        .element(
            "p",
            "aside",
            Text.printable(
                finding.kind()
                    + ", in "
                    + Wording.count(finding.count(), "request")
                    + " to "
                    + String.join(", ", finding.routes())))
        .open("div", "sides");
    side("Baseline", finding.excerpt(), "del", finding.excerpt().baseline());
    side(
        finding.record().isEmpty()
            ? "Candidate"
            : "The same with the candidate's change, in record " + finding.record(),
        finding.excerpt(),
        "ins",
        finding.excerpt().candidate());
    page.close("div");
    if (!finding.curl().isEmpty()) {
      page.open("details", "")
          .element(
              "summary",
              "aside",
              finding.curl().contains("curl --globoff") ? "Repeat it with curl" : "What was sent")
          .element("pre", "aside", finding.curl())
          .close("details");
    }
    page.close("section");
  }

  private void side(String title, Excerpt excerpt, String tag, String changed) {
    page.open("div", "")
        .element("p", "aside", title)
        .open("pre", "")
        .text(printable(excerpt.lead()))
        .inline(tag, printable(changed))
        .text(printable(excerpt.trail()))
        .close("pre")
        .close("div");
  }

  private static String printable(String text) {
    return Stream.of(text.split("\n", -1)).map(Text::printable).collect(Collectors.joining("\n"));
  }
}
