package dev.hrrs.transport.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.net.spi.Loops;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.records.spi.Base64Line;
import dev.hrrs.testing.Traffic;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Feeds the TCP store's receiver over loopback. One listener serves all inputs, for a fuzzer's
 * speed.
 */
public final class ReceiverDriver {
  private static final AtomicReference<TcpReceiver> CURRENT = new AtomicReference<>();
  private static final Queue<Throwable> FAULTS = new ConcurrentLinkedQueue<>();
  private static TcpListener listener;

  private ReceiverDriver() {}

  public static byte[] send(List<HttpRequestRecord> records) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    TcpProtocol.greet(out, new TcpProtocol.Greeting(new UUID(1, 2), 1), "token");
    for (HttpRequestRecord record : records) {
      byte[] line = new Base64Line().encode(record);
      out.writeInt(line.length);
      out.write(line);
    }
    return bytes.toByteArray();
  }

  /** One input at a time. */
  public static synchronized List<HttpRequestRecord> receive(byte[] bytes) throws IOException {
    TcpReceiver receiver = new TcpReceiver("fuzz", "", null, ReadOptions.DEFAULTS.silenced());
    CURRENT.set(receiver);
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port())) {
      // A fuzzer would soon run out of ports that are in TIME_WAIT.
      socket.setSoLinger(true, 0);
      socket.setSoTimeout(30_000);
      socket.getOutputStream().write(bytes);
      socket.shutdownOutput();
      socket.getInputStream().readAllBytes();
    } catch (SocketException refused) {
      // The receiver hangs up on what is not its protocol.
    }
    assertThat(FAULTS).isEmpty();
    receiver.queue.end(null);
    return Traffic.readAll(receiver.queue);
  }

  private static int port() throws IOException {
    if (listener == null) {
      listener =
          new TcpListener(
              new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
              new Loops("fuzz", 1, FAULTS::add),
              TcpListener.DEFAULT_MAX_CONNECTIONS);
      listener.start(connection -> CURRENT.get().serve(connection));
    }
    return listener.port();
  }
}
