package dev.hrrs.net.internal;

import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.Http1Decoder;
import dev.hrrs.http.spi.Http1Encoder;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Dialer;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.HttpVersion;
import dev.hrrs.net.spi.http.Origin;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * Opens one connection to an origin: TCP, a tunnel through the proxy, and TLS, as each is needed.
 */
public final class Connector implements Dialer.Callback, Protocol, Http1Decoder.Listener {

  /** Hears the outcome, once. */
  public interface Callback {
    void connected(Connection connection, boolean http2);

    void failed(IOException cause);
  }

  private final Origin origin;

  /** Null for another protocol. */
  private final @Nullable HttpVersion version;

  private final boolean tls;
  private final Callback callback;
  private final Dialer dialer;
  private final Deadline deadline;
  private @Nullable Connection connection;
  private @Nullable Http1Decoder proxyAnswer;
  private int proxyStatus;
  private boolean over;

  private Connector(
      Origin origin, Loop loop, @Nullable HttpVersion version, boolean tls, Callback callback) {
    this.tls = tls;
    this.origin = origin;
    this.version = version;
    this.callback = callback;
    dialer =
        new Dialer(
            loop,
            origin.addresses(),
            origin.firstHop().port(),
            origin.route().localAddress(),
            this);
    deadline =
        new Deadline(loop, () -> failed(new SocketTimeoutException("no connection in time")));
  }

  /** The callback is never called before this returns. */
  public static void start(
      Origin origin,
      Loop loop,
      HttpVersion version,
      @Nullable InetAddress first,
      Callback callback) {
    new Connector(origin, loop, version, origin.url().isSecure(), callback).dial(first);
  }

  /** The same for another protocol than HTTP. */
  public static void start(Origin origin, Loop loop, boolean tls, Dialer.Callback callback) {
    new Connector(
            origin,
            loop,
            null,
            tls,
            new Callback() {
              @Override
              public void connected(Connection connection, boolean http2) {
                callback.connected(connection);
              }

              @Override
              public void failed(IOException cause) {
                callback.failed(cause);
              }
            })
        .dial(null);
  }

  private void dial(@Nullable InetAddress first) {
    deadline.in(TimeUnit.NANOSECONDS.convert(origin.route().connectTimeout()));
    dialer.start(first);
  }

  @Override
  public void connected(Connection opened) {
    connection = opened;
    opened.speak(this);
    observe(opened);
    TargetUrl proxy = origin.route().via();
    if (proxy != null && (tls || version == null || version == HttpVersion.HTTP_2)) {
      askForTunnel(opened, proxy);
    } else {
      secure(opened);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Closing cannot fail.
  private void observe(Connection opened) {
    Origin.Observer observer = origin.route().observer();
    if (observer != null) {
      InetSocketAddress local = (InetSocketAddress) opened.channel().localAddress();
      observer.opened().accept(local);
      opened.channel().closeFuture().addListener(closed -> observer.closed().accept(local));
    }
  }

  private void askForTunnel(Connection opened, TargetUrl proxy) {
    String authority = origin.url().host() + ":" + origin.url().port();
    Http1Encoder out =
        opened
            .loop()
            .encoder()
            .startLine(new MessageHead("CONNECT", authority, 0, "HTTP/1.1", Headers.EMPTY))
            .field("Host", authority);
    if (proxy.authorization() != null) {
      out.field("Proxy-Authorization", proxy.authorization());
    }
    out.endLine();
    proxyAnswer = new Http1Decoder(false, this);
    opened.write(out.bytes(), 0, out.size());
    opened.flush();
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    int at = from;
    try {
      while (proxyAnswer != null && at < to && proxyStatus < 200) {
        at = proxyAnswer.read(bytes, at, to);
      }
    } catch (ProtocolException invalid) {
      failed(new ConnectException("the proxy " + origin.firstHop() + ": " + Text.cause(invalid)));
      return;
    }
    if (proxyStatus >= 300) {
      failed(
          new ConnectException(
              "the proxy " + origin.firstHop() + " answered " + proxyStatus + " to CONNECT"));
    } else if (proxyStatus >= 200 && proxyAnswer != null && connection != null) {
      proxyAnswer = null;
      secure(connection);
      // An HTTP/2 server may have spoken first.
      connection.unread(bytes, at, to);
    }
  }

  @Override
  public long onHead(MessageHead head) {
    proxyStatus = head.status();
    return 0;
  }

  @Override
  public void onBody(byte[] bytes, int from, int to) {}

  private void secure(Connection opened) {
    if (!tls) {
      succeed(opened, version == HttpVersion.HTTP_2);
      return;
    }
    try {
      opened.startTls(newEngine(), chosen -> negotiated(opened, chosen.equals("h2")));
    } catch (SSLException misconfigured) {
      failed(misconfigured);
    }
  }

  private SSLEngine newEngine() throws SSLException {
    SSLEngine engine = origin.newEngine(origin.route().tls(), true);
    if (version == null) {
      return engine;
    }
    SSLParameters parameters = engine.getSSLParameters();
    parameters.setApplicationProtocols(
        version == HttpVersion.HTTP_1
            ? new String[] {"http/1.1"}
            : new String[] {"h2", "http/1.1"});
    engine.setSSLParameters(parameters);
    return engine;
  }

  private void negotiated(Connection opened, boolean http2) {
    if (version != HttpVersion.HTTP_1) {
      origin.takesHttp2(http2);
    }
    succeed(opened, http2);
  }

  private void succeed(Connection opened, boolean http2) {
    if (!over) {
      over = true;
      deadline.cancel();
      callback.connected(opened, http2);
    }
  }

  @Override
  public void failed(IOException cause) {
    if (!over) {
      over = true;
      deadline.cancel();
      dialer.cancel();
      if (connection != null) {
        connection.close();
      }
      boolean proxyIsDown =
          connection == null && origin.route().via() != null && cause instanceof SocketException;
      callback.failed(
          proxyIsDown
              ? new ConnectException("the proxy " + origin.firstHop() + ": " + Text.cause(cause))
              : cause);
    }
  }

  @Override
  public void onInputEnd() {
    onClosed(null);
  }

  /** A request that is being drained may be waiting for it. */
  @Override
  public void onDrain() {}

  @Override
  public void onClosed(@Nullable IOException cause) {
    failed(
        cause instanceof SSLException
            ? cause
            : proxyAnswer == null
                ? new SSLHandshakeException("the server closed the connection during the handshake")
                : new EOFException("the proxy " + origin.firstHop() + " closed the connection"));
  }
}
