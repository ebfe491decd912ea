package dev.hrrs.net.spi;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/** A listening socket, with a thread for each of a bounded number of connections. */
public final class TcpListener implements Closeable {
  private static final int MAX_CONNECTIONS = 2000;
  private static final Pattern ADDRESS = Pattern.compile("(?:\\[?([^@]*?)]?:)?(\\d{1,5})");

  /** Serves one connection, which is closed when it returns. */
  @FunctionalInterface
  public interface Handler {
    void serve(Socket socket) throws IOException, InterruptedException;
  }

  private final ServerSocket server;
  private final ExecutorService threads;
  private final Semaphore places = new Semaphore(MAX_CONNECTIONS);
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private volatile CompletableFuture<Boolean> stopped = CompletableFuture.completedFuture(true);

  public TcpListener(InetSocketAddress address, @Nullable SSLContext tls, String threadName)
      throws IOException {
    server = tls == null ? new ServerSocket() : tls.getServerSocketFactory().createServerSocket();
    try {
      server.bind(address, 1024);
    } catch (IOException failure) {
      server.close();
      throw new IOException(
          "cannot listen on "
              + address.getHostString()
              + ":"
              + address.getPort()
              + ": "
              + Text.cause(failure),
          failure);
    }
    threads = Executors.newCachedThreadPool(Threads.named(threadName));
  }

  /**
   * Reads {@code ADDRESS:PORT}, or a port alone, which is on loopback. {@code place} starts the
   * error.
   */
  public static InetSocketAddress address(String place, String text) {
    Matcher parts = ADDRESS.matcher(text);
    if (!parts.matches() || Integer.parseInt(parts.group(2)) > 65_535) {
      throw new IllegalArgumentException(
          place
              + ": "
              + Text.quote(text.replaceFirst(".*@", "...@"))
              + " is not a port, or an address such as 0.0.0.0:8080");
    }
    int port = Integer.parseInt(parts.group(2));
    return parts.group(1) == null || parts.group(1).isEmpty()
        ? new InetSocketAddress(InetAddress.getLoopbackAddress(), port)
        : new InetSocketAddress(parts.group(1), port);
  }

  public int port() {
    return server.getLocalPort();
  }

  /** For what a connection does beside its own thread. */
  public ExecutorService threads() {
    return threads;
  }

  public void start(Handler handler) {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    threads.execute(
        () -> {
          try {
            accept(handler);
          } finally {
            ended.complete(true);
          }
        });
    stopped = ended;
  }

  private void accept(Handler handler) {
    while (isListening()) {
      places.acquireUninterruptibly();
      try {
        Socket socket = server.accept();
        sockets.add(socket);
        threads.execute(() -> serve(socket, handler));
      } catch (IOException closedOrExhausted) {
        places.release();
        if (isListening()) {
          LockSupport.parkNanos(10_000_000);
        }
      }
    }
  }

  /** A thread inside accept keeps the port bound, and may yet bring one more connection. */
  private void stopListening() throws IOException {
    server.close();
    places.release(); // wakes it if every place is taken
    stopped.join();
  }

  private void serve(Socket socket, Handler handler) {
    try (socket) {
      handler.serve(socket);
    } catch (IOException peerIsGone) {
      // The handler has counted whatever that cost.
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } finally {
      sockets.remove(socket);
      places.release();
    }
  }

  public boolean isListening() {
    return !server.isClosed();
  }

  /**
   * Stops listening, and waits at most this long for the connections to end. Returns how many are
   * left.
   */
  public int drain(Duration patience, Runnable nudge) throws IOException {
    stopListening();
    long deadline = System.nanoTime() + patience.toNanos();
    while (!sockets.isEmpty() && deadline - System.nanoTime() > 0) {
      nudge.run();
      LockSupport.parkNanos(10_000_000);
    }
    return sockets.size();
  }

  @Override
  public void close() throws IOException {
    stopListening();
    threads.shutdown();
    for (Socket socket : sockets) {
      try (socket) {
        // Closing TLS would wait for a writer that a stalled peer is holding up.
        socket.setSoLinger(socket instanceof SSLSocket, 0);
      } catch (IOException alreadyClosed) {
        // There is nothing more to release.
      }
    }
  }
}
