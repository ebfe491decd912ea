package dev.hrrs.benchmarks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;

/**
 * The floor of a client and of a proxy on the JVM: they move small messages, and parse, count and
 * record nothing. Run with a target's port it is the client, and with a port to listen on, the
 * proxy.
 */
final class BareSockets {

  private static final Duration LONGEST = Duration.ofMinutes(20);
  private static final int CONNECTIONS = 32;
  private static final byte[] REQUEST =
      "GET /products/7 HTTP/1.1\r\nHost: shop.test\r\n\r\n".getBytes(ISO_8859_1);

  private final Selector selector;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(64 << 10);
  private final InetSocketAddress target;

  private BareSockets(Selector selector, InetSocketAddress target) {
    this.selector = selector;
    this.target = target;
  }

  public static void main(String[] arguments) throws IOException {
    try (Selector selector = Selector.open();
        ServerSocketChannel listener = ServerSocketChannel.open()) {
      BareSockets sockets = new BareSockets(selector, loopback(arguments[0]));
      if (arguments.length > 1) {
        listener.bind(loopback(arguments[1])).configureBlocking(false);
        listener.register(selector, SelectionKey.OP_ACCEPT);
      } else {
        for (int i = 0; i < CONNECTIONS; i++) {
          sockets.startClient();
        }
      }
      sockets.serve();
    }
  }

  private static InetSocketAddress loopback(String port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(port));
  }

  private void startClient() throws IOException {
    SocketChannel client = SocketChannel.open(target);
    join(client, client);
    client.write(ByteBuffer.wrap(REQUEST));
  }

  private void join(SocketChannel from, SocketChannel to) throws IOException {
    from.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
    from.register(selector, SelectionKey.OP_READ, to);
  }

  private void serve() throws IOException {
    for (long start = System.nanoTime(); System.nanoTime() - start < LONGEST.toNanos(); ) {
      selector.select(1000);
      for (SelectionKey key : selector.selectedKeys()) {
        if (key.channel() instanceof ServerSocketChannel listener) {
          SocketChannel near = listener.accept();
          SocketChannel far = SocketChannel.open(target);
          join(near, far);
          join(far, near);
        } else if (key.isValid()) {
          pass((SocketChannel) key.channel(), (SocketChannel) key.attachment());
        }
      }
      selector.selectedKeys().clear();
    }
  }

  /** On loopback a small message comes in one read, and goes in one write. */
  private void pass(SocketChannel from, SocketChannel to) throws IOException {
    try {
      if (from.read(buffer.clear()) >= 0) {
        to.write((from.equals(to) ? buffer.clear().put(REQUEST) : buffer).flip());
        return;
      }
    } catch (IOException reset) {
      // As wrk ends its connections.
    }
    from.close();
    to.close();
    // nginx closes what was idle while this was frozen.
    if (from.equals(to)) {
      startClient();
    }
  }
}
