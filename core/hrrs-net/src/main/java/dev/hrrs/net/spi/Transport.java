package dev.hrrs.net.spi;

import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.DuplexChannel;
import io.netty.channel.socket.DuplexChannelConfig;
import io.netty.channel.socket.ServerSocketChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.util.concurrent.ThreadFactory;

/** Makes Netty's threads and sockets, with only the API that its versions 4.1 and 4.2 share. */
final class Transport {

  private Transport() {}

  @SuppressWarnings("deprecation") // What replaces it is not in 4.1.
  static EventLoopGroup newGroup(int threads, ThreadFactory factory) {
    return new NioEventLoopGroup(threads, factory);
  }

  static ServerSocketChannel newServerSocket() {
    return new NioServerSocketChannel();
  }

  static SocketChannel newSocket() {
    return new NioSocketChannel();
  }

  static ServerChannel newUnixServerSocket() {
    return new NioServerDomainSocketChannel();
  }

  static DuplexChannel newUnixSocket() {
    return new NioDomainSocketChannel();
  }

  static void configure(DuplexChannel channel) {
    if (channel instanceof SocketChannel tcp) {
      tcp.config().setTcpNoDelay(true);
    }
    ((DuplexChannelConfig) channel.config())
        .setAllowHalfClosure(true)
        // A peer that stops reading may have answered first, and that answer must still be read.
        .setAutoClose(false)
        .setAllocator(PooledByteBufAllocator.DEFAULT)
        .setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator(2048, 2048, Loop.READ_BYTES));
    if (!(channel instanceof SocketChannel)) {
      channel.config().setRecvByteBufAllocator(UnixHalfClosure.around(channel));
    }
  }
}
