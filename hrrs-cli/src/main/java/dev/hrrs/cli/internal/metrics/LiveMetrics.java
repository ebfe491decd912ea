package dev.hrrs.cli.internal.metrics;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.RouteScope;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.net.spi.http.MetricsEndpoint;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What {@code --metrics-listen} serves while a command runs. */
public final class LiveMetrics implements Closeable {

  private final List<Consumer<PrometheusText>> sources = new CopyOnWriteArrayList<>();
  private final ReasonCounts skipped = new ReasonCounts();
  private final long startSeconds = System.currentTimeMillis() / 1000;
  private volatile @Nullable Accounting accounting;
  private @Nullable MetricsEndpoint endpoint;
  private @Nullable RouteScope route;

  /** Does nothing without an address. */
  public LiveMetrics serveAt(@Nullable String address) throws IOException {
    route = RouteScope.current();
    if (route != null) {
      route.metrics().accept(this);
    }
    if (address != null) {
      MetricsEndpoint opened =
          new MetricsEndpoint(TcpListener.address("--metrics-listen", address), this::scrape);
      endpoint = opened;
      Console.warn("metrics are at /metrics on port " + opened.port());
    }
    return this;
  }

  public boolean areServed() {
    return endpoint != null || (route != null && route.isWatched());
  }

  /** The source is called on another thread. */
  public void add(Consumer<PrometheusText> source) {
    sources.add(source);
  }

  /** For a command that knows what has become of its records so far. */
  public void account(Accounting soFar) {
    accounting = soFar;
    if (route != null) {
      requireNonNull(route.run()).account(soFar);
    }
  }

  /** For the others. */
  public SkipHandler counting(SkipHandler handler) {
    return skip -> {
      skipped.add(skip.reason(), skip.count());
      handler.skipped(skip);
    };
  }

  private String scrape() {
    PrometheusText text = new PrometheusText();
    text.gauge(
        "hrrs_start_time_seconds", "When the command started, since the epoch.", startSeconds);
    Accounting soFar = accounting;
    if (soFar != null) {
      write(soFar, text);
    } else {
      writeSkips(skipped.snapshot(), text);
    }
    writeSources(text);
    return text.toString();
  }

  /** All but the accounting. */
  public void writeSources(PrometheusText text) {
    sources.forEach(source -> source.accept(text));
  }

  public static void write(Accounting soFar, PrometheusText text) {
    text.counter("hrrs_records_read_total", "Records that were read.", soFar.read());
    text.counter(
        "hrrs_records_delivered_total",
        "Records that were written or inspected.",
        soFar.delivered());
    text.counter(
        "hrrs_records_filtered_total",
        "Records that a rule or a script left out.",
        soFar.filtered());
    writeSkips(soFar.skipped(), text);
  }

  private static void writeSkips(Map<String, Long> reasons, PrometheusText text) {
    reasons.forEach(
        (reason, count) ->
            text.counter(
                "hrrs_records_skipped_total",
                "Records that were skipped.",
                count,
                "reason",
                reason));
  }

  @Override
  public void close() {
    if (endpoint != null) {
      endpoint.close();
    }
  }
}
