package dev.hrrs.proxy;

import dev.hrrs.http.MessageHead;
import dev.hrrs.http.Wire;
import dev.hrrs.replayer.internal.send.Target;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** A client's own connection to the target, which is opened again when it must be. */
final class Upstream {
  private static final long SURELY_FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final Target target;
  private final ProxySettings settings;
  private volatile @Nullable Wire wire;
  private long idleSinceNanos;

  Upstream(Target target, ProxySettings settings) {
    this.target = target;
    this.settings = settings;
  }

  Wire open() throws IOException {
    Wire open = wire;
    if (open != null
        && (System.nanoTime() - idleSinceNanos < SURELY_FRESH_NANOS || !open.isStale())) {
      return open;
    }
    close();
    String host = target.host().replaceAll("[\\[\\]]", "");
    int millis = (int) Math.max(1, Math.min(Integer.MAX_VALUE, settings.timeout().toMillis()));
    Socket socket = new Socket(java.net.Proxy.NO_PROXY);
    try {
      socket.connect(new InetSocketAddress(host, target.port()), millis);
      socket.setSoTimeout(millis);
      open = new Wire(target.isSecure() ? secured(socket, host) : socket);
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
  static MessageHead awaitHead(Wire wire) throws IOException {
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
    if (length == Wire.UNTIL_CLOSE
        || !response.protocol().equals("HTTP/1.1")
        || response.status() == 101
        || Heads.says(response, "close")) {
      close();
    }
  }

  void close() {
    Wire open = wire;
    wire = null;
    if (open != null) {
      open.close();
    }
  }
}
