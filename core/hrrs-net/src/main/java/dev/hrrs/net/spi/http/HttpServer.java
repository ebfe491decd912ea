package dev.hrrs.net.spi.http;

import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.internal.VersionSniffer;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Protocol;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** Serves HTTP/1 and HTTP/2 on one port. Without TLS, HTTP/2 is h2c with no upgrade. */
public final class HttpServer {

  /** How long a client may stay with no request, or take over a head. */
  public static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(75);

  /** Serves one connection, on its loop. */
  @FunctionalInterface
  public interface Handler {

    /** The listener gets the request's head at once. */
    StreamListener onStream(HttpStream stream, MessageHead head);

    /** A request's head could not be read. It has been refused. */
    default void onMalformed(IOException cause) {}

    default void onClosed() {}
  }

  private HttpServer() {}

  public static Protocol serve(Connection connection, @Nullable SSLContext tls, Handler handler) {
    if (tls != null) {
      SSLEngine engine = tls.createSSLEngine();
      engine.setUseClientMode(false);
      SSLParameters parameters = engine.getSSLParameters();
      parameters.setApplicationProtocols(new String[] {"h2", "http/1.1", "http/1.0"});
      engine.setSSLParameters(parameters);
      // The client's first bytes tell the version here too.
      connection.startTls(engine, chosen -> {});
    }
    return new VersionSniffer(connection, handler);
  }
}
