package dev.hrrs.replayer.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.codahale.metrics.ConsoleReporter;
import com.codahale.metrics.MetricRegistry;
import com.codahale.metrics.Timer;
import dev.hrrs.api.spi.Text;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.spi.SampleStatistics;
import dev.hrrs.report.spi.ReportFile;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Writes the timers {@code __all__} and one for each group, each also by status, as Dropwizard's
 * {@code ConsoleReporter} does: every period, and once more when closed.
 */
public final class MetricsWriter implements SampleListener, Closeable {
  private static final String ALL = "__all__";
  private static final int BATCH_BYTES = 32 << 10;

  private final MetricRegistry registry = new MetricRegistry();
  private final Map<String, Timers> groups = new HashMap<>();
  private final Timers all = new Timers(ALL);
  private final ScheduledExecutorService clock =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "hrrs-metrics");
            thread.setDaemon(true);
            return thread;
          });
  private final Object reporting = new Object();
  private final ConsoleReporter reporter;
  private final ReportFile file;
  private final int maxGroups;
  private final Duration period;
  private final @Nullable PastClock past;
  private final @Nullable Future<?> periodic;
  private volatile @Nullable IOException failure;
  private boolean closed;

  private MetricsWriter(Path path, Duration period, int maxGroups, @Nullable PastClock past)
      throws IOException {
    this.file = new ReportFile(path);
    this.maxGroups = maxGroups;
    this.period = period;
    this.past = past;
    reporter =
        ConsoleReporter.forRegistry(registry)
            .outputTo(new PrintStream(new Lines(), false, UTF_8))
            .formattedFor(Locale.US)
            .scheduleOn(clock)
            .withClock(timeSource())
            .convertRatesTo(TimeUnit.SECONDS)
            .convertDurationsTo(TimeUnit.MILLISECONDS)
            .build();
    periodic =
        past != null
            ? null
            : clock.scheduleWithFixedDelay(
                this::report, period.toNanos(), period.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Groups past {@code maxGroups} share the timer {@code other}. */
  public static MetricsWriter open(Path path, Duration period, int maxGroups) throws IOException {
    return new MetricsWriter(path, period, maxGroups, null);
  }

  /** For the samples of an earlier run, whose own times then drive the periods and the rates. */
  public static MetricsWriter openForPast(Path path, Duration period, int maxGroups)
      throws IOException {
    return new MetricsWriter(path, period, maxGroups, new PastClock());
  }

  private com.codahale.metrics.Clock timeSource() {
    return past == null ? com.codahale.metrics.Clock.defaultClock() : past;
  }

  private void advance(PastClock time, long micros) {
    if (time.reportedMicros != 0 && micros - time.reportedMicros >= period.toNanos() / 1000) {
      report();
      time.reportedMicros = micros;
    }
    time.reportedMicros = time.reportedMicros == 0 ? micros : time.reportedMicros;
    time.micros = Math.max(time.micros, micros);
  }

  @Override
  public synchronized void accept(Sample sample) throws IOException {
    throwFailure();
    if (past != null) {
      advance(past, sample.sentAt() + sample.service());
    }
    String label = JtlWriter.label(sample);
    Timers group = groups.get(label);
    if (group == null) {
      // A group of that very name would otherwise be counted twice in the totals.
      group =
          groups.computeIfAbsent(
              groups.size() < maxGroups ? label : SampleStatistics.OTHER,
              name -> new Timers(name.startsWith(ALL) ? "_" + name : Text.printable(name)));
    }
    all.update(sample);
    group.update(sample);
  }

  /** Samples go on meanwhile, since a report of many timers takes seconds. */
  private void report() {
    synchronized (reporting) {
      if (!closed) {
        reporter.report();
      }
    }
  }

  private void throwFailure() throws IOException {
    IOException failed = failure;
    if (failed != null) {
      throw failed;
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (periodic != null) {
      periodic.cancel(false);
    }
    clock.shutdown();
    synchronized (reporting) {
      report();
      closed = true;
    }
    file.close();
    throwFailure();
  }

  /** Passes a report on in whole lines, and keeps the failure that a PrintStream would swallow. */
  private final class Lines extends ByteArrayOutputStream {
    @Override
    public synchronized void write(byte[] bytes, int offset, int length) {
      super.write(bytes, offset, length);
      if (count > BATCH_BYTES && buf[count - 1] == '\n') {
        flush();
      }
    }

    @Override
    public synchronized void flush() {
      file.text().append(toString(UTF_8));
      reset();
      try {
        file.flush();
      } catch (IOException failed) {
        failure = failed;
      }
    }
  }

  private final class Timers {
    private final String name;
    private final Map<String, Timer> byOutcome = new HashMap<>();
    private @Nullable Timer overall;

    Timers(String name) {
      this.name = name;
    }

    void update(Sample sample) {
      if (overall == null) {
        overall = timer(name);
      }
      overall.update(sample.latency(), TimeUnit.MICROSECONDS);
      byOutcome
          .computeIfAbsent(
              sample.outcome(), outcome -> timer(name + "." + outcome.replace(' ', '-')))
          .update(sample.latency(), TimeUnit.MICROSECONDS);
    }

    private Timer timer(String timerName) {
      // The group orders.200 and the group orders at status 200 must not share a timer.
      String free = timerName;
      while (registry.getMetrics().containsKey(free)) {
        free = "_" + free;
      }
      return registry.register(free, new Timer(new WholeRunReservoir(), timeSource()));
    }
  }

  private static final class PastClock extends com.codahale.metrics.Clock {
    long micros;
    long reportedMicros;

    @Override
    public long getTick() {
      return micros * 1000;
    }

    @Override
    public long getTime() {
      return micros / 1000;
    }
  }
}
