package dev.hrrs.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;

/** A loopback server that keeps the exact requests it gets and answers with scripted bytes. */
public final class ScriptedServer implements AutoCloseable {
  /** Answers one request. */
  @FunctionalInterface
  public interface Script {
    void answer(WireMessage request, Reply reply) throws IOException, InterruptedException;
  }

  /** The way back to the client. */
  public record Reply(Socket socket) {
    /** Sends a whole response. */
    public void send(int status, String body, String... headerLines) throws IOException {
      String headers =
          Arrays.stream(headerLines).map(line -> line + "\r\n").collect(Collectors.joining());
      raw(
          "HTTP/1.1 "
              + status
              + " Scripted\r\n"
              + headers
              + "Content-Length: "
              + body.length()
              + "\r\n\r\n"
              + body);
    }

    /** Sends one byte for each char. */
    public void raw(String bytes) throws IOException {
      socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
    }

    public void hangUp() throws IOException {
      socket.close();
    }
  }

  private final ServerSocket listener;
  private final CompletableFuture<?> accepting;
  private final Script script;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
  private final Queue<WireMessage> requests = new ConcurrentLinkedQueue<>();

  /** A server that answers 200 with no body. */
  public ScriptedServer() throws IOException {
    this((request, reply) -> reply.send(200, ""));
  }

  public ScriptedServer(Script script) throws IOException {
    this(new ServerSocket(0, 1024, InetAddress.getLoopbackAddress()), script);
  }

  /** Serves on a socket of the caller's, such as one that speaks TLS. */
  public ScriptedServer(ServerSocket listener, Script script) {
    this.listener = listener;
    this.script = script;
    accepting = CompletableFuture.runAsync(this::accept, threads);
  }

  /** A loopback port that was ours a moment ago, and that nothing listens on now. */
  public static int closedPort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = listener.accept();
        sockets.add(socket);
        threads.execute(() -> serve(socket));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void serve(Socket socket) {
    try (socket) {
      socket.setTcpNoDelay(true);
      InputStream in = new BufferedInputStream(socket.getInputStream());
      for (WireMessage request = WireMessage.read(in);
          request != null;
          request = WireMessage.read(in)) {
        requests.add(request);
        script.answer(request, new Reply(socket));
      }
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

  public List<WireMessage> requests() {
    return List.copyOf(requests);
  }

  public List<String> targets() {
    return requests.stream().map(WireMessage::target).toList();
  }

  public List<Socket> connections() {
    return List.copyOf(sockets);
  }

  @Override
  public void close() throws IOException {
    listener.close();
    accepting.join(); // until then the port is bound, and a connection may still arrive
    threads.shutdownNow();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
