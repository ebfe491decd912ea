package dev.hrrs.cli.internal.metrics;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.proxy.Proxy;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** What a proxy's clients get. */
public final class ProxyMetrics {

  private ProxyMetrics() {}

  /** What is returned takes each exchange. */
  public static Consumer<HttpRequestRecord> watch(String targetUrl, LiveMetrics metrics) {
    String target = TargetUrl.parse(targetUrl).toString();
    RequestMetrics requests = new RequestMetrics();
    metrics.add(requests);
    return exchange -> {
      RecordedResponse response = exchange.response();
      Duration duration = response == null ? null : response.duration();
      requests.addPassed(
          target,
          response == null ? "no response" : Integer.toString(response.status()),
          duration == null ? -1 : TimeUnit.MICROSECONDS.convert(duration));
    };
  }

  public static void write(Proxy proxy, PrometheusText text) {
    text.gauge("hrrs_connections", "Clients that are connected.", proxy.connections());
    proxy
        .notes()
        .forEach(
            (note, count) ->
                text.counter(
                    "hrrs_problems_total",
                    "What went wrong, as the run's last lines say it.",
                    count,
                    "problem",
                    note));
    FindingMetrics.write(proxy.soFar(), text);
  }
}
