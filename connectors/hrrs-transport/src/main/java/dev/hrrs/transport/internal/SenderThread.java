package dev.hrrs.transport.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Threads;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread that sends a window's records, and connects again for as long as any is left. */
final class SenderThread implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SenderThread.class);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final int CONNECT_MILLIS = 5000;
  private static final long LOG_PERIOD_NANOS = TimeUnit.SECONDS.toNanos(30);

  record Destination(String host, int port, @Nullable SSLContext tls, String token) {
    @Override
    public String toString() {
      return "tcp://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
  }

  final SendWindow window = new SendWindow();
  private final UUID identity = UUID.randomUUID();
  private final Destination destination;
  private final Thread thread;
  private volatile Socket socket = new Socket();
  private volatile boolean closed;

  SenderThread(Destination destination, Duration delay) {
    this.destination = destination;
    thread = Threads.start("hrrs-tcp-sender", () -> run(delay));
  }

  private void run(Duration delay) {
    long nextLogNanos = System.nanoTime();
    try {
      for (Thread.sleep(delay.toMillis()); !closed; ) {
        try (Socket plain = new Socket()) {
          socket = plain;
          if (window.awaitAny(POLL) && !closed) {
            converse(plain);
          }
        } catch (IOException failure) {
          window.complain(
              failure instanceof UnknownHostException
                  ? "unknown host"
                  : Text.cause(failure).contains("PKIX")
                      ? "the receiver's certificate is not trusted; give it with ?ca-cert=FILE"
                      : Text.cause(failure),
              isHopeless(failure));
          if (isHopeless(failure) || closed) {
            return;
          }
          if (window.unacknowledged() > 0 && System.nanoTime() - nextLogNanos >= 0) {
            nextLogNanos = System.nanoTime() + LOG_PERIOD_NANOS;
            LOG.warn("waiting for a receiver at {}: {}", destination, Text.cause(failure));
          }
          Thread.sleep(2 * POLL.toMillis());
        }
      }
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  private static boolean isHopeless(IOException failure) {
    return failure instanceof TcpProtocol.RefusedException
        || (failure instanceof SSLException
            && (failure.getCause() instanceof CertificateException
                || Text.cause(failure).contains("unrecognized SSL message")));
  }

  private void converse(Socket plain) throws IOException, InterruptedException {
    plain.connect(new InetSocketAddress(destination.host(), destination.port()), CONNECT_MILLIS);
    // Trying a closed port on this machine again and again ends in a socket that meets itself.
    if (plain.getLocalSocketAddress().equals(plain.getRemoteSocketAddress())) {
      plain.setSoLinger(true, 0);
      throw new ConnectException("Connection refused");
    }
    plain.setTcpNoDelay(true);
    plain.setSoTimeout(TcpProtocol.SILENCE_MILLIS);
    Socket secured = secure(plain);
    DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(secured.getOutputStream(), 64 << 10));
    DataInputStream in =
        new DataInputStream(new BufferedInputStream(secured.getInputStream(), 512));
    TcpProtocol.greet(
        out, new TcpProtocol.Greeting(identity, window.rewind()), destination.token());
    TcpProtocol.readWelcome(in);
    Thread listening = Threads.start("hrrs-tcp-acknowledgements", () -> listen(in, plain));
    try (plain) {
      while (!plain.isClosed()) {
        for (byte[] line : window.takeUnsent(POLL)) {
          out.writeInt(line.length);
          out.write(line);
        }
        out.flush();
      }
    } finally {
      Threads.join(listening, TcpProtocol.HEARTBEAT);
    }
    throw new EOFException("the receiver closed the connection");
  }

  private Socket secure(Socket plain) throws IOException {
    SSLContext tls = destination.tls();
    if (tls == null) {
      return plain;
    }
    SSLSocket secured =
        (SSLSocket)
            tls.getSocketFactory()
                .createSocket(plain, destination.host(), destination.port(), true);
    SSLParameters parameters = secured.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    secured.setSSLParameters(parameters);
    secured.startHandshake();
    return secured;
  }

  /** Closing the socket also frees a write that a dead receiver is holding up. */
  private void listen(DataInputStream in, Socket plain) {
    try (plain) {
      while (!closed) {
        window.acknowledge(in.readLong());
      }
    } catch (IOException receiverIsGone) {
      // The sending thread finds the socket closed.
    }
  }

  @Override
  public void close() throws IOException {
    closed = true;
    thread.interrupt();
    socket.close();
    Threads.join(thread, TcpProtocol.HEARTBEAT);
  }
}
