package dev.hrrs.net.spi;

import dev.hrrs.api.spi.Text;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.DuplexChannel;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A listening socket, of TCP or UNIX, with the loops that serve a bounded number of connections.
 */
public final class TcpListener implements Closeable {

  public static final int DEFAULT_MAX_CONNECTIONS = 16_000;

  private static final int BACKLOG = 4096;
  private static final Pattern ADDRESS = Pattern.compile("(?:\\[?([^@/]*?)]?:)?(\\d{1,5})");

  private final Loops loops;
  private final Channel server;
  private final int maxConnections;
  private final int port;
  private final AtomicInteger connections = new AtomicInteger();
  private final LongAdder refused = new LongAdder();
  private volatile @Nullable Function<Connection, Protocol> protocols;

  /** Binds, and accepts nothing before {@link #start}. The loops are closed with it. */
  public TcpListener(SocketAddress address, Loops loops, int maxConnections) throws IOException {
    this.loops = loops;
    this.maxConnections = maxConnections;
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loops.netty)
            .channelFactory(
                (ChannelFactory<ServerChannel>)
                    () ->
                        address instanceof UnixDomainSocketAddress
                            ? Transport.newUnixServerSocket()
                            : Transport.newServerSocket())
            .option(ChannelOption.SO_BACKLOG, BACKLOG)
            .option(ChannelOption.AUTO_READ, false)
            .childHandler(
                new ChannelInitializer<DuplexChannel>() {
                  @Override
                  protected void initChannel(DuplexChannel channel) {
                    serve(channel);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      loops.close();
      throw new IOException(
          "cannot listen on "
              + (address instanceof InetSocketAddress inet
                  ? inet.getHostString() + ":" + inet.getPort()
                  : address)
              + ": "
              + (address instanceof InetSocketAddress inet && inet.isUnresolved()
                  ? "the name is unknown"
                  : Text.cause(bound.cause())),
          bound.cause());
    }
    server = bound.channel();
    port = server.localAddress() instanceof InetSocketAddress local ? local.getPort() : 0;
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
    return port;
  }

  public Loops loops() {
    return loops;
  }

  /** How many are open. */
  public int connections() {
    return connections.get();
  }

  /** How many were closed at once, since too many were open. */
  public long refused() {
    return refused.sum();
  }

  /** {@code protocols} is called on each new connection's loop. */
  public void start(Function<Connection, Protocol> protocols) {
    this.protocols = protocols;
    server.config().setAutoRead(true);
  }

  private void serve(DuplexChannel channel) {
    Function<Connection, Protocol> making = protocols;
    boolean admitted = connections.incrementAndGet() <= maxConnections;
    ChannelFuture unused =
        channel.closeFuture().addListener(closed -> connections.decrementAndGet());
    if (!admitted
        || making == null
        || loops.isDraining()
        || (port != 0 && channel.remoteAddress() == null)) {
      refused.add(admitted ? 0 : 1);
      unused = channel.close();
      return;
    }
    Transport.configure(channel);
    Connection connection =
        new Connection(
            channel,
            loops.of(channel.eventLoop()),
            channel.remoteAddress() instanceof InetSocketAddress remote
                ? remote
                : UnixSockets.PEER);
    connection.speak(making.apply(connection));
  }

  public boolean isListening() {
    return server.isOpen();
  }

  /** Stops listening, and waits at most this long for the connections to finish their work. */
  public void drain(Duration patience) {
    stopListening();
    loops.drain(patience);
  }

  private void stopListening() {
    if (server.isOpen()) {
      ChannelFuture unused = server.close().awaitUninterruptibly();
    }
  }

  @Override
  public void close() {
    stopListening();
    loops.close();
  }
}
