package dev.hrrs.net.spi;

import dev.hrrs.api.spi.Text;
import io.netty.channel.socket.DuplexChannel;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;

/** Connects to UNIX sockets, and clears the way for a listener on one. */
public final class UnixSockets {
  /** Stands for the other end, which has no address. */
  static final InetSocketAddress PEER = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  private UnixSockets() {}

  /** The callback is called on the loop. */
  @SuppressWarnings("FutureReturnValueIgnored") // The listener takes both outcomes.
  public static void connect(Loop loop, Path socket, Dialer.Callback callback) {
    DuplexChannel channel = Transport.newUnixSocket();
    Transport.configure(channel);
    loop.netty.register(channel);
    channel
        .connect(UnixDomainSocketAddress.of(socket))
        .addListener(
            done ->
                loop.runGuarded(
                    () -> {
                      if (done.isSuccess()) {
                        callback.connected(new Connection(channel, loop, PEER));
                      } else {
                        channel.close();
                        callback.failed(new IOException(Text.cause(done.cause()), done.cause()));
                      }
                    }));
  }

  /**
   * Removes the socket that a killed process has left. Any other file stays, as does a socket that
   * is in use.
   */
  public static void removeStale(Path socket) throws IOException {
    if (!Files.exists(socket, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    if (((Integer) Files.getAttribute(socket, "unix:mode", LinkOption.NOFOLLOW_LINKS) & 0xf000)
        != 0xc000) {
      throw new IOException("cannot listen on " + socket + ": it exists, and is no socket");
    }
    try {
      java.nio.channels.SocketChannel.open(UnixDomainSocketAddress.of(socket)).close();
    } catch (ConnectException nobodyListens) {
      Files.delete(socket);
      return;
    }
    throw new IOException("cannot listen on " + socket + ": another process does");
  }
}
