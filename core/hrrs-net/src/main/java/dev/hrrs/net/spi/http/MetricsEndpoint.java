package dev.hrrs.net.spi.http;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Loops;
import dev.hrrs.net.spi.TcpListener;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Serves metrics in Prometheus's text format, on a thread of its own. */
public final class MetricsEndpoint implements Closeable {

  private static final int MAX_CONNECTIONS = 64;

  private final TcpListener listener;

  public MetricsEndpoint(InetSocketAddress address, Supplier<String> metrics) throws IOException {
    listener = new TcpListener(address, new Loops("hrrs-metrics", 1), MAX_CONNECTIONS);
    listener.start(
        connection ->
            HttpServer.serve(connection, null, (stream, head) -> new Scrape(stream, metrics)));
  }

  public int port() {
    return listener.port();
  }

  @Override
  public void close() {
    listener.close();
  }

  private static final class Scrape extends WholeExchange {

    private final Supplier<String> metrics;

    Scrape(HttpStream stream, Supplier<String> metrics) {
      super(stream, new AtomicLong(), 0);
      this.metrics = metrics;
      stream.limitSilence(HttpServer.IDLE_NANOS);
    }

    @Override
    protected void onRequest(HttpMessage request) {
      MessageHead head = request.head();
      String path = HttpSyntax.path(HttpSyntax.originForm(head.target()));
      boolean reads = head.method().equals("GET") || head.method().equals("HEAD");
      respond(
          reads && (path.equals("/metrics") || path.equals("/"))
              ? page(200, "text/plain; version=0.0.4", metrics.get())
              : page(404, "text/plain", "Only GET /metrics is served here.\n"));
    }
  }
}
