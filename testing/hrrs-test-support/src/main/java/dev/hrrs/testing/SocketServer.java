package dev.hrrs.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A loopback server whose script has each connection to itself, from its first byte. */
public final class SocketServer implements AutoCloseable {

  /** The socket is closed when it returns. Connections are numbered from 1. */
  @FunctionalInterface
  public interface Script {
    void serve(Socket socket, int number) throws IOException, InterruptedException;
  }

  private final ServerSocket listener = new ServerSocket(0, 128, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();

  public SocketServer(Script script) throws IOException {
    threads.execute(() -> accept(script));
  }

  private void accept(Script script) {
    try {
      while (true) {
        Socket socket = listener.accept();
        sockets.add(socket);
        int number = sockets.size();
        threads.execute(() -> serve(socket, number, script));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private static void serve(Socket socket, int number, Script script) {
    try (socket) {
      socket.setTcpNoDelay(true);
      script.serve(socket, number);
    } catch (IOException | InterruptedException ended) {
      // Either side may hang up; tests judge by what arrived.
    }
  }

  public int port() {
    return listener.getLocalPort();
  }

  public String url() {
    return "http://127.0.0.1:" + port();
  }

  public int connections() {
    return sockets.size();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdownNow();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
