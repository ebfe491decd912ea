package dev.hrrs.cli;

import dev.hrrs.records.internal.Closer;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.report.JtlWriter;
import dev.hrrs.replayer.report.MetricsWriter;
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

/** The files that are written sample by sample during a replay. */
final class SampleFiles implements Closeable {
  @Option(
      names = {"-oj", "--jtlOutputFile"},
      paramLabel = "FILE",
      description = "A JMeter JTL file.")
  @Nullable Path jtl;

  @Option(
      names = {"-om", "--metricsOutputFile"},
      paramLabel = "FILE",
      description = "Dropwizard timers, each period and at the end.")
  @Nullable Path metrics;

  @Option(
      names = {"-mp", "--metricsOutputPeriodSeconds"},
      paramLabel = "S",
      converter = Flags.PositiveSeconds.class,
      description = "That period (10).")
  Duration metricsPeriod = Duration.ofSeconds(10);

  @Option(
      names = "--max-groups",
      paramLabel = "N",
      converter = Flags.Count.class,
      description = "Report further groups as 'other' (1000).")
  int maxGroups = 1000;

  private final List<Closeable> opened = new ArrayList<>();
  private final List<SampleListener> listeners = new ArrayList<>();

  List<String> paths() {
    return Stream.of(jtl, metrics).filter(Objects::nonNull).map(Path::toString).toList();
  }

  void open() throws IOException {
    if (jtl != null) {
      add(JtlWriter.open(jtl));
    }
    if (metrics != null) {
      add(MetricsWriter.open(metrics, metricsPeriod, maxGroups));
    }
  }

  private <T extends SampleListener & Closeable> void add(T file) {
    opened.add(file);
    listeners.add(file);
  }

  void accept(Sample sample) throws IOException {
    for (SampleListener listener : listeners) {
      listener.accept(sample);
    }
  }

  @Override
  public void close() throws IOException {
    Closer.forEach(opened, Closeable::close);
  }
}
