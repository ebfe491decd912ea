package dev.hrrs.proxy;

import dev.hrrs.http.spi.Http1Connection;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.TargetUrl;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** A client's own connection to the target, which is opened again when it must be. */
final class UpstreamConnection {
  private static final long SURELY_FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final TargetUrl target;
  private final ProxySettings settings;
  private volatile @Nullable Http1Connection wire;
  private long idleSinceNanos;

  UpstreamConnection(TargetUrl target, ProxySettings settings) {
    this.target = target;
    this.settings = settings;
  }

  /** Sends a request on a wire, and returns the head of its response. */
  @FunctionalInterface
  interface Attempt {
    MessageHead run(Http1Connection wire) throws IOException;
  }

  static boolean isRepeatable(MessageHead request) {
    return (request.method().equals("GET") || request.method().equals("HEAD"))
        && request.headers().contentLength() <= 0
        && !request.isChunked();
  }

  /**
   * The target may have closed a kept connection. A request that can be repeated then is; for any
   * other, that is checked first.
   */
  MessageHead exchange(MessageHead request, Attempt attempt) throws IOException {
    Http1Connection kept = wire;
    if (kept != null
        && (isRepeatable(request)
            ? System.nanoTime() - idleSinceNanos < SURELY_FRESH_NANOS || !kept.isStale()
            : !kept.isStale())) {
      try {
        return attempt.run(kept);
      } catch (EOFException | SocketException | SSLException closed) {
        if (!isRepeatable(request)) {
          throw closed;
        }
      }
    }
    return attempt.run(connect());
  }

  Http1Connection wire() throws IOException {
    Http1Connection open = wire;
    if (open == null) {
      throw new EOFException("the connection was closed");
    }
    return open;
  }

  private Http1Connection connect() throws IOException {
    Http1Connection open;
    close();
    String host = target.host().replaceAll("[\\[\\]]", "");
    int millis = (int) Math.max(1, Math.min(Integer.MAX_VALUE, settings.timeout().toMillis()));
    Socket socket = new Socket(java.net.Proxy.NO_PROXY);
    try {
      socket.connect(new InetSocketAddress(host, target.port()), millis);
      socket.setSoTimeout(millis);
      open = new Http1Connection(target.isSecure() ? secured(socket, host) : socket);
    } catch (IOException unreachable) {
      socket.close();
      throw unreachable;
    }
    wire = open;
    return open;
  }

  private Socket secured(Socket plain, String host) throws IOException {
    SSLSocketFactory factory =
        settings.clientTls() == null
            ? (SSLSocketFactory) SSLSocketFactory.getDefault()
            : settings.clientTls().getSocketFactory();
    SSLSocket socket = (SSLSocket) factory.createSocket(plain, host, target.port(), true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    socket.startHandshake();
    return socket;
  }

  /** The final response's head. Interim ones are dropped. */
  static MessageHead awaitHead(Http1Connection wire) throws IOException {
    MessageHead head;
    do {
      head = wire.readHead();
      if (head == null || head.isRequest()) {
        throw new EOFException("it closed the connection without an answer");
      }
    } while (head.status() / 100 == 1 && head.status() != 101);
    return head;
  }

  /** Ends an exchange, and keeps the connection if its response allows that. */
  void release(MessageHead response, long length) {
    idleSinceNanos = System.nanoTime();
    if (length == Http1Connection.UNTIL_CLOSE
        || !response.protocol().equals("HTTP/1.1")
        || response.status() == 101
        || ForwardedHeads.says(response, "close")) {
      close();
    }
  }

  void close() {
    Http1Connection open = wire;
    wire = null;
    if (open != null) {
      open.close();
    }
  }
}
