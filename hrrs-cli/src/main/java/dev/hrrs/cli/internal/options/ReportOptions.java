package dev.hrrs.cli.internal.options;

import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.replayer.Gate;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.report.HtmlReport;
import dev.hrrs.replayer.report.JtlWriter;
import dev.hrrs.replayer.report.MetricsWriter;
import dev.hrrs.replayer.report.SummaryJson;
import dev.hrrs.replayer.report.TextReport;
import dev.hrrs.replayer.report.Verdict;
import dev.hrrs.report.spi.ReportFile;
import dev.hrrs.streams.spi.Closer;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The reports of a replay: those that are written sample by sample, and those that sum up. */
public final class ReportOptions implements Closeable {
  @Option(
      names = "--fail-if",
      paramLabel = "CONDITION",
      converter = Condition.class,
      description = "Exit 1 if, say, 'p90>1s', 'errors>1%%', 'mismatches>0' or 'GROUP:p99>2s'.")
  public List<Gate> gates = new ArrayList<>();

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "One page with charts, for reading offline.")
  @Nullable Path page;

  @Option(
      names = {"--json", "--summary"},
      paramLabel = "FILE",
      description = "The numbers as JSON; - for standard output.")
  @Nullable Path summaryFile;

  @Option(
      names = {"-oj", "--jtlOutputFile"},
      paramLabel = "FILE",
      description = "A JMeter JTL file: CSV if it is named .csv, and otherwise XML.")
  @Nullable Path jtl;

  @Option(
      names = {"-om", "--metricsOutputFile"},
      paramLabel = "FILE",
      description = "Dropwizard timers, each period and at the end.")
  @Nullable Path metrics;

  @Option(
      names = {"-mp", "--metricsOutputPeriodSeconds"},
      paramLabel = "S",
      converter = FlagValues.PositiveSeconds.class,
      description = "That period (10).")
  Duration metricsPeriod = Duration.ofSeconds(10);

  @Option(
      names = "--max-groups",
      paramLabel = "N",
      converter = FlagValues.Count.class,
      description = "Report further groups as 'other' (1000).")
  public int maxGroups = 1000;

  private final List<Closeable> opened = new ArrayList<>();
  private final List<SampleListener> listeners = new ArrayList<>();
  private boolean idle;
  private boolean incomplete;
  private @Nullable HtmlReport html;
  private @Nullable ReportFile pageOut;
  private @Nullable ReportFile summaryOut;

  public List<String> paths() {
    return Stream.of(page, summaryFile, jtl, metrics)
        .filter(Objects::nonNull)
        .map(Path::toString)
        .toList();
  }

  /** Every file is opened now, so that a mistyped path does not cost a whole run. */
  public void open(boolean live) throws IOException {
    if (jtl != null) {
      add(JtlWriter.open(jtl));
    }
    if (metrics != null) {
      add(
          live
              ? MetricsWriter.open(metrics, metricsPeriod, maxGroups)
              : MetricsWriter.openForPast(metrics, metricsPeriod, maxGroups));
    }
    if (page != null) {
      pageOut = new ReportFile(page);
      opened.add(pageOut);
      html = new HtmlReport();
      listeners.add(html);
    }
    if (summaryFile != null && !isSummaryPrinted()) {
      summaryOut = new ReportFile(summaryFile);
      opened.add(summaryOut);
    }
  }

  private boolean isSummaryPrinted() {
    return String.valueOf(summaryFile).equals("-");
  }

  public <T extends SampleListener & Closeable> T add(T file) {
    opened.add(file);
    listeners.add(file);
    return file;
  }

  public void accept(Sample sample) throws IOException {
    for (int i = 0; i < listeners.size(); i++) {
      listeners.get(i).accept(sample);
    }
  }

  public void excuseIdleness() {
    idle = true;
  }

  /** Gates that saw only the start of a run have not passed it. */
  public void markStopped() {
    incomplete = !gates.isEmpty();
  }

  /** Sums up, and returns the exit code. */
  public int finish(ReplaySummary summary, boolean standardOutputIsTaken) {
    Verdict verdict =
        idle
            ? new Verdict(false, "Nothing was left for this replayer", List.of())
            : Verdict.of(summary, gates);
    if (incomplete) {
      verdict =
          new Verdict(
              true,
              "Incomplete: a signal stopped the run before its end",
              verdict.gates().stream()
                  .map(
                      gate ->
                          new Gate.Result(
                              gate.gate(), true, "Incomplete, and so far " + gate.finding()))
                  .toList());
    }
    if (html != null && pageOut != null) {
      pageOut.text().append(html.render(summary, verdict));
    }
    if (summaryOut != null) {
      summaryOut.text().append(SummaryJson.of(summary, verdict));
    }
    if (isSummaryPrinted()) {
      Console.print(SummaryJson.of(summary, verdict));
    }
    if (standardOutputIsTaken || isSummaryPrinted()) {
      System.err.print(TextReport.of(summary, verdict));
    } else {
      Console.print(TextReport.of(summary, verdict));
    }
    if (verdict.failed()) {
      Console.warn(
          verdict
              .headline()
              .replaceFirst("^Failed: (\\d.*)", "$1 failed")
              .replaceFirst("^Failed: ", ""));
    }
    return incomplete
        ? Launcher.COULD_NOT_RUN
        : verdict.failed() ? Launcher.ANSWER_IS_NO : Launcher.DONE;
  }

  @Override
  public void close() throws IOException {
    Closer.forEach(opened, Closeable::close);
  }

  static final class Condition extends FlagValues.Parsed<Gate> {
    Condition() {
      super(Gate::parse);
    }
  }
}
