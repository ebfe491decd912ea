package dev.hrrs.net.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.http.HttpServer;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Tells from a client's first bytes which HTTP it speaks. */
public final class VersionSniffer implements Protocol {

  private static final byte[] HTTP2_START = "PRI * HTTP/2".getBytes(US_ASCII);

  private final Connection connection;
  private final HttpServer.Handler handler;
  private final Deadline deadline;
  private int matched;

  public VersionSniffer(Connection connection, HttpServer.Handler handler) {
    this.connection = connection;
    this.handler = handler;
    deadline = new Deadline(connection.loop(), connection::close);
    deadline.in(HttpServer.IDLE_NANOS);
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    int earlier = matched;
    int at = from;
    while (at < to && matched < HTTP2_START.length && bytes[at] == HTTP2_START[matched]) {
      at++;
      matched++;
    }
    if (at == to && matched < HTTP2_START.length) {
      return;
    }
    deadline.cancel();
    Protocol version =
        matched == HTTP2_START.length
            ? new Http2Server(connection, handler)
            : new Http1Server(connection, handler);
    connection.speak(version);
    if (earlier > 0) {
      version.onBytes(HTTP2_START, 0, earlier);
    }
    version.onBytes(bytes, from, to);
  }

  @Override
  public void onInputEnd() {
    connection.closeInStages();
  }

  @Override
  public void onDrain() {
    connection.close();
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    deadline.cancel();
    handler.onClosed();
  }
}
