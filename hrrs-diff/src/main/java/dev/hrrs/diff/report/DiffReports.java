package dev.hrrs.diff.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hrrs.api.internal.Text;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Finding;
import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.internal.page.Markup;
import dev.hrrs.replayer.internal.page.Page;
import dev.hrrs.rules.internal.json.Json;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The forms of a comparison's result. */
public final class DiffReports {
  private static final int SHOWN = 20;
  private static final int SHOWN_ON_PAGE = 500;

  private DiffReports() {}

  private static String title(Finding finding) {
    return finding.group()
        + "  "
        + finding.path()
        + "  "
        + finding.kind()
        + ", in "
        + finding.count()
        + (finding.count() == 1 ? " request" : " requests");
  }

  private static List<String> roles(DiffSummary summary) {
    return summary.instances().stream()
        .map(instance -> instance.substring(0, instance.indexOf(':')))
        .toList();
  }

  private static @Nullable Duration median(Distribution times) {
    return times.count() == 0 ? null : times.percentile(50);
  }

  public static String text(DiffSummary summary) {
    List<String> lines =
        new ArrayList<>(
            List.of(
                summary.headline(),
                summary.accounting().describe("sent")
                    + "; "
                    + summary.noise().size()
                    + " paths are noise"));
    for (Finding finding : summary.findings().stream().limit(SHOWN).toList()) {
      lines.addAll(
          List.of(
              "",
              title(finding) + ", such as " + finding.record(),
              "  baseline   " + finding.baseline(),
              "  candidate  " + finding.candidate()));
    }
    if (summary.findings().size() > SHOWN) {
      lines.add("and " + (summary.findings().size() - SHOWN) + " more; --json lists them all");
    }
    lines.addAll(
        summary.latency().isEmpty()
            ? List.of()
            : List.of("", row("Median service time", roles(summary))));
    summary.latency().entrySet().stream()
        .limit(SHOWN)
        .forEach(
            group ->
                lines.add(
                    row(
                        group.getKey(),
                        group.getValue().stream()
                            .map(times -> Page.Cell.of(median(times)).text())
                            .toList())));
    summary.warnings().forEach(warning -> lines.add("Warning: " + warning));
    return lines.stream().map(Text::printable).collect(Collectors.joining("\n", "", "\n"));
  }

  private static String row(String name, List<String> cells) {
    return String.format(
        Locale.ROOT,
        "%-32s" + " %11s".repeat(cells.size()),
        Stream.concat(Stream.of(name), cells.stream()).toArray());
  }

  public static String json(DiffSummary summary) {
    return Json.pretty(
        json -> {
          json.writeArrayFieldStart("findings");
          for (Finding finding : summary.findings()) {
            place(finding.group(), finding.path(), finding.kind(), json);
            json.writeNumberField("count", finding.count());
            json.writeStringField("baseline", finding.baseline());
            json.writeStringField("candidate", finding.candidate());
            json.writeStringField("record", finding.record());
            json.writeStringField("curl", finding.curl());
            json.writeEndObject();
          }
          json.writeEndArray();
          json.writeArrayFieldStart("noise");
          for (DiffSummary.Noise noise : summary.noise()) {
            place(noise.group(), noise.path(), noise.kind(), json);
            json.writeEndObject();
          }
          json.writeEndArray();
          json.writeNumberField("compared", summary.compared());
          json.writeFieldName("errors");
          json.writeArray(summary.errors().toArray(String[]::new), 0, summary.errors().size());
          json.writeFieldName("warnings");
          json.writeArray(summary.warnings().toArray(String[]::new), 0, summary.warnings().size());
        });
  }

  private static void place(String group, String path, String kind, JsonGenerator json)
      throws IOException {
    json.writeStartObject();
    json.writeStringField("group", group);
    json.writeStringField("path", path);
    json.writeStringField("kind", kind);
  }

  public static String junit(DiffSummary summary) {
    Map<String, List<Finding>> byGroup =
        summary.findings().stream().collect(Collectors.groupingBy(Finding::group));
    Set<String> groups = new TreeSet<>(summary.latency().keySet());
    groups.addAll(byGroup.keySet());
    StringBuilder out =
        new StringBuilder(
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                    + "<testsuite name=\"hrrs diff\" tests=\"")
            .append(groups.size() + summary.errors().size())
            .append("\" failures=\"")
            .append(byGroup.size())
            .append("\" errors=\"")
            .append(summary.errors().size())
            .append("\">\n");
    for (String group : groups) {
      Markup.escape(group, out.append("<testcase classname=\"hrrs.diff\" name=\"")).append("\">");
      List<Finding> findings = byGroup.getOrDefault(group, List.of());
      if (!findings.isEmpty()) {
        Markup.escape(title(findings.get(0)), out.append("<failure message=\"")).append("\">");
        findings.forEach(
            finding ->
                Markup.escape(
                        title(finding)
                            + ": "
                            + finding.baseline()
                            + " became "
                            + finding.candidate(),
                        out)
                    .append('\n'));
        out.append("</failure>");
      }
      out.append("</testcase>\n");
    }
    summary
        .errors()
        .forEach(
            error ->
                Markup.escape(
                        error,
                        out.append(
                            "<testcase classname=\"hrrs.diff\" name=\"instances\"><error"
                                + " message=\""))
                    .append("\"/></testcase>\n"));
    return out.append("</testsuite>\n").toString();
  }

  public static String html(DiffSummary summary) {
    Page page = new Page("HRRS diff: " + summary.headline());
    boolean bad = !summary.findings().isEmpty() || !summary.errors().isEmpty();
    page.verdict(
        bad ? Page.Tone.BAD : summary.warnings().isEmpty() ? Page.Tone.GOOD : Page.Tone.MIXED,
        summary.headline(),
        Stream.concat(summary.errors().stream(), summary.warnings().stream()).toList());
    page.element(
        "p",
        "aside",
        String.join(", ", summary.instances())
            + ". "
            + summary.accounting().describe("sent")
            + ".");
    for (Finding finding : summary.findings().stream().limit(SHOWN_ON_PAGE).toList()) {
      page.element("h2", "", Text.printable(title(finding))).open("div", "sides");
      page.open("div", "")
          .element("p", "aside", "Baseline")
          .element("pre", "", Text.printable(finding.baseline()))
          .close("div");
      page.open("div", "")
          .element("p", "aside", "Candidate, for record " + finding.record())
          .element("pre", "", Text.printable(finding.candidate()))
          .close("div")
          .close("div")
          .element("pre", "aside", finding.curl());
    }
    page.element("h2", "", "Median service time")
        .table(
            Stream.concat(Stream.of("Group"), roles(summary).stream()).toList(),
            summary.latency().entrySet().stream()
                .map(
                    group ->
                        Stream.concat(
                                Stream.of(Page.Cell.of(group.getKey())),
                                group.getValue().stream().map(times -> Page.Cell.of(median(times))))
                            .toList())
                .toList());
    return page.element("h2", "", "Noise: " + summary.noise().size() + " paths")
        .table(
            List.of("Group", "Path", "What varies"),
            summary.noise().stream()
                .limit(SHOWN_ON_PAGE)
                .map(
                    noise ->
                        Stream.of(noise.group(), noise.path(), noise.kind())
                            .map(Page.Cell::of)
                            .toList())
                .toList())
        .finish();
  }
}
