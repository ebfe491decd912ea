package dev.hrrs.replayer.report;

import dev.hrrs.api.spi.Text;
import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.GroupSummary;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.internal.RunFacts;
import dev.hrrs.replayer.internal.stats.TimeSeries;
import dev.hrrs.replayer.spi.DivergenceReport;
import dev.hrrs.replayer.spi.Durations;
import dev.hrrs.report.spi.HtmlPage;
import dev.hrrs.report.spi.LineChart;
import dev.hrrs.streams.spi.Units;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** One offline page about a replay. It must hear every sample before it is rendered. */
public final class HtmlReport implements SampleListener {
  private final TimeSeries series = new TimeSeries();

  /** The service time of just those requests that have a recorded duration to stand beside. */
  private final Durations replayed = new Durations();

  private long firstSent = Long.MAX_VALUE;

  /** An empty report. */
  public HtmlReport() {}

  @Override
  public void accept(Sample sample) {
    series.add(sample);
    firstSent = Math.min(firstSent, sample.sentAt());
    if (sample.recordedDuration() >= 0) {
      replayed.add(sample.service());
    }
  }

  public String render(ReplaySummary summary, Verdict verdict) {
    GroupSummary total = summary.total();
    HtmlPage page = new HtmlPage("HRRS replay: " + verdict.headline());
    List<String> details = new ArrayList<>();
    verdict.gates().forEach(gate -> details.add(TextReport.describe(gate)));
    summary.warnings().forEach(warning -> details.add("Warning: " + warning));
    boolean clean =
        summary.warnings().isEmpty()
            && (!verdict.gates().isEmpty() || total.errors() + total.mismatches() == 0)
            && !summary.notes().containsKey(RunFacts.WRITES_NOT_SENT);
    page.verdict(
        verdict.failed() ? HtmlPage.Tone.BAD : clean ? HtmlPage.Tone.GOOD : HtmlPage.Tone.MIXED,
        verdict.headline(),
        details);
    if (total.requests() > 0) {
      page.element(
          "p",
          "aside",
          "Replay to "
              + String.join(", ", summary.targets().keySet())
              + ", from "
              + Instant.ofEpochSecond(firstSent / 1_000_000));
      figures(summary, page);
      DivergenceReport.addTo(page, summary.divergences());
      page.open("section", "charts");
      overTime(summary, page);
      percentiles(summary, page);
      page.close("section");
      if (summary.targets().size() > 1) {
        table("Target", summary.targets(), page);
      }
      table("Route", summary.routes(), page);
    }
    page.element("h2", "", "Details").open("dl", "facts");
    TextReport.facts(summary)
        .forEach(
            (name, lines) -> {
              page.element("dt", "", name);
              lines.forEach(line -> page.element("dd", "", Text.printable(line)));
            });
    return page.close("dl").finish();
  }

  private static String latencyName(ReplaySummary summary) {
    return summary.isScheduled() ? "Latency" : "Service time";
  }

  private static void figures(ReplaySummary summary, HtmlPage page) {
    GroupSummary total = summary.total();
    Map<String, String> figures = new LinkedHashMap<>();
    figures.put("Requests", Long.toString(total.requests()));
    figures.put("Rate", String.format(Locale.ROOT, "%.1f/s", summary.rate()));
    figures.put("Errors", Units.formatShare(total.errorRate()));
    figures.put("Mismatches", total.compared() == 0 ? "n/a" : Long.toString(total.mismatches()));
    for (int percent : new int[] {50, 90, 99}) {
      figures.put(
          latencyName(summary) + " p" + percent, Units.format(total.latency().percentile(percent)));
    }
    page.figures(figures);
  }

  private void overTime(ReplaySummary summary, HtmlPage page) {
    List<TimeSeries.Slot> slots = series.slots();
    String each =
        "Each point covers "
            + Units.format(Duration.ofNanos((long) (series.slotSeconds() * 1e9)))
            + ".";
    page.chart(
        "Rate",
        "Requests sent. " + each,
        timeChart(value -> number(value) + "/s")
            .line("requests", "first", rates(slots, slot -> slot.latency().count())));
    LineChart latency = timeChart(HtmlReport::millis);
    Map.of(50, "first", 90, "second", 99, "third").entrySet().stream()
        .sorted(Map.Entry.comparingByKey())
        .forEach(
            line ->
                latency.line(
                    "p" + line.getKey(),
                    line.getValue(),
                    points(
                        slots,
                        slot ->
                            slot.latency().count() == 0
                                ? Double.NaN
                                : (double) slot.latency().percentile(line.getKey()).toNanos()
                                    / 1e6)));
    page.chart(
        latencyName(summary),
        summary.isScheduled()
            ? "From when a request was due, so a stall shows in every request that it delayed."
            : "There was no schedule, so a stall shows only in the requests that it hit.",
        latency);
    page.chart(
        "Errors",
        "Failures, and statuses from 400, as a share of the requests sent.",
        timeChart(value -> number(value) + "%")
            .line(
                "errors",
                "bad",
                points(
                    slots,
                    slot ->
                        slot.latency().count() == 0
                            ? Double.NaN
                            : 100.0 * (double) slot.errors() / (double) slot.latency().count())));
  }

  private static LineChart timeChart(DoubleFunction<String> yLabel) {
    return new LineChart(seconds -> number(seconds) + " s", 0, yLabel);
  }

  private List<LineChart.Point> points(
      List<TimeSeries.Slot> slots, ToDoubleFunction<TimeSeries.Slot> value) {
    return IntStream.range(0, slots.size())
        .mapToObj(
            i ->
                new LineChart.Point(
                    (i + 0.5) * series.slotSeconds(), value.applyAsDouble(slots.get(i))))
        .toList();
  }

  /** The run ends within the last slot, which would show as a drop in the rate. */
  private List<LineChart.Point> rates(
      List<TimeSeries.Slot> slots, ToLongFunction<TimeSeries.Slot> count) {
    List<LineChart.Point> points =
        points(slots, slot -> (double) count.applyAsLong(slot) / series.slotSeconds());
    return points.size() > 1 && series.lastShare() < 0.95
        ? points.subList(0, points.size() - 1)
        : points;
  }

  private void percentiles(ReplaySummary summary, HtmlPage page) {
    LineChart curve =
        percentileChart()
            .line(
                latencyName(summary).toLowerCase(Locale.ROOT),
                "first",
                curve(summary.total().latency()));
    if (summary.isScheduled()) {
      curve
          .line("service time", "second", curve(summary.serviceTime()))
          .line("replayer lag", "third", curve(summary.lag()));
    }
    page.chart(
        "Percentiles",
        summary.isScheduled()
            ? "Service time runs from when a request was sent. Lag is the replayer's own part of"
                + " the latency."
            : "From when a request was sent.",
        curve);
    if (replayed.count() == 0) {
      page.open("figure", "")
          .element("h2", "", "Recorded against replayed")
          .element("figcaption", "", "The records have no durations to compare with.")
          .close("figure");
      return;
    }
    page.chart(
        "Recorded against replayed",
        "The "
            + replayed.count()
            + " requests with a recorded duration. The replayed service time also includes the"
            + " network.",
        percentileChart()
            .line("recorded", "plain", curve(summary.total().recordedLatency()))
            .line("replayed", "first", curve(replayed)));
  }

  /** The axis counts nines: 1 is the 90th percentile, and 2 the 99th. */
  private static LineChart percentileChart() {
    return new LineChart(
        nines -> "p" + number(100 - Math.pow(10, 2 - nines)), 1, HtmlReport::millis);
  }

  private static List<LineChart.Point> curve(Distribution durations) {
    double most = Math.max(1, Math.min(5, Math.log10((double) durations.count())));
    return IntStream.rangeClosed(0, 100)
        .mapToDouble(step -> most * step / 100)
        .mapToObj(
            nines ->
                new LineChart.Point(
                    nines,
                    (double) durations.percentile(100 - Math.pow(10, 2 - nines)).toNanos() / 1e6))
        .toList();
  }

  private static void table(String kind, Map<String, GroupSummary> groups, HtmlPage page) {
    page.element("h2", "", kind + "s")
        .table(
            List.of(
                kind,
                "Requests",
                "Errors",
                "Mismatches",
                "p50",
                "p90",
                "p99",
                "Max",
                "Recorded p50",
                "Recorded p99"),
            groups.entrySet().stream()
                .map(
                    entry -> {
                      GroupSummary group = entry.getValue();
                      Distribution latency = group.latency();
                      Distribution recorded = group.recordedLatency();
                      return List.of(
                          HtmlPage.Cell.of(entry.getKey().isEmpty() ? "/" : entry.getKey()),
                          HtmlPage.Cell.of(group.requests()),
                          HtmlPage.Cell.of(group.errors()),
                          HtmlPage.Cell.of(group.mismatches()),
                          HtmlPage.Cell.of(latency.percentile(50)),
                          HtmlPage.Cell.of(latency.percentile(90)),
                          HtmlPage.Cell.of(latency.percentile(99)),
                          HtmlPage.Cell.of(latency.max()),
                          HtmlPage.Cell.of(recorded.count() == 0 ? null : recorded.percentile(50)),
                          HtmlPage.Cell.of(recorded.count() == 0 ? null : recorded.percentile(99)));
                    })
                .toList());
  }

  private static String millis(double value) {
    return value >= 1000 ? number(value / 1000) + " s" : number(value) + " ms";
  }

  private static String number(double value) {
    return BigDecimal.valueOf(value)
        .setScale(4, RoundingMode.HALF_UP)
        .stripTrailingZeros()
        .toPlainString();
  }
}
