package dev.hrrs.postgresql.internal.client;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Payload;
import dev.hrrs.http.Tls;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Dialer;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.postgresql.internal.wire.Startup;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Opens a connection to a server, with TLS as the URL's {@code sslmode} says. */
public final class ServerConnector implements Dialer.Callback, Protocol {
  public static final List<String> MODES =
      List.of("disable", "allow", "prefer", "require", "verify-ca", "verify-full");

  /** As in libpq, encryption alone checks no certificate. */
  private static final class Unchecked {
    static final SSLContext CONTEXT = Tls.builder().trustAnyone().build();
  }

  private final Origin origin;
  private final String mode;
  private final Dialer.Callback callback;
  private final Deadline deadline;
  private @Nullable Connection connection;
  private boolean over;

  private ServerConnector(Origin origin, Loop loop, Dialer.Callback callback) {
    this.origin = origin;
    this.callback = callback;
    mode =
        origin
            .url()
            .parameters()
            .getOrDefault("sslmode", origin.route().tls() == null ? "prefer" : "require");
    deadline =
        new Deadline(loop, () -> failed(new SocketTimeoutException("no connection in time")));
  }

  /** The callback must speak on the connection, and is never called before this returns. */
  public static void connect(Origin origin, Loop loop, Dialer.Callback callback) {
    origin.connect(loop, false, new ServerConnector(origin, loop, callback));
  }

  /** Loads the JVM's TLS, by making the first message of a handshake. */
  public static void warmUp(Origin origin) {
    try {
      if (!"disable".equals(origin.url().parameters().get("sslmode"))) {
        SSLEngine engine =
            origin.newEngine(requireNonNullElse(origin.route().tls(), Unchecked.CONTEXT), false);
        engine.wrap(
            ByteBuffer.allocate(0), ByteBuffer.allocate(engine.getSession().getPacketBufferSize()));
      }
    } catch (SSLException misconfigured) {
      // The first connection says so.

    }
  }

  /** Asks the server to cancel a statement, and then runs {@code done}. */
  public static void cancel(Origin origin, Loop loop, Payload request, Runnable done) {
    connect(
        origin,
        loop,
        new Dialer.Callback() {
          @Override
          public void connected(Connection opened) {
            opened.write(request.asByteBuffer());
            opened.closeInStages();
            opened.whenClosed(done);
          }

          @Override
          public void failed(IOException cause) {
            done.run();
          }
        });
  }

  @Override
  public void connected(Connection opened) {
    connection = opened;
    opened.speak(this);
    if (mode.equals("disable") || mode.equals("allow")) {
      succeed();
      return;
    }
    deadline.in(origin.route().connectTimeout().toNanos());
    opened.write(Startup.request(Startup.TLS, "").asByteBuffer());
    opened.flush();
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    // Anything after the one byte would later pass for having come through TLS.

    if (to - from != 1 || (bytes[from] != 'S' && bytes[from] != 'N')) {
      failed(new ProtocolException("the server does not speak PostgreSQL's protocol"));
    } else if (bytes[from] == 'S') {
      startTls();
    } else if (mode.equals("prefer")) {
      succeed();
    } else {
      failed(new SSLException("the server does not speak TLS"));
    }
  }

  private void startTls() {
    SSLContext given = origin.route().tls();
    boolean checks = given != null || mode.startsWith("verify");
    try {
      requireNonNull(connection)
          .startTls(
              origin.newEngine(
                  checks ? given : Unchecked.CONTEXT, checks && !mode.equals("verify-ca")),
              chosen -> succeed());
    } catch (SSLException misconfigured) {
      failed(misconfigured);
    }
  }

  private void succeed() {
    if (!over) {
      over = true;
      deadline.cancel();
      callback.connected(requireNonNull(connection));
    }
  }

  @Override
  public void failed(IOException cause) {
    if (!over) {
      over = true;
      deadline.cancel();
      if (connection != null) {
        connection.close();
      }
      callback.failed(cause);
    }
  }

  @Override
  public void onInputEnd() {
    onClosed(null);
  }

  @Override
  public void onDrain() {}

  @Override
  public void onClosed(@Nullable IOException cause) {
    failed(cause != null ? cause : new EOFException("the server closed the connection"));
  }
}
