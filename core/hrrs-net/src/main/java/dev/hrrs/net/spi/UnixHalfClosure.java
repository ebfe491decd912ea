package dev.hrrs.net.spi;

import io.netty.channel.RecvByteBufAllocator;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;

/**
 * Netty closes a UNIX socket at the end of its input, whatever it was told, and a client that has
 * sent all would get no answer. This hides that end from Netty, and announces it as on TCP.
 */
@SuppressWarnings({
  "deprecation",
  "FutureReturnValueIgnored"
}) // Netty's own reading takes a plain handle.
final class UnixHalfClosure extends RecvByteBufAllocator.DelegatingHandle {
  private final DuplexChannel channel;

  private UnixHalfClosure(RecvByteBufAllocator.Handle handle, DuplexChannel channel) {
    super(handle);
    this.channel = channel;
  }

  static RecvByteBufAllocator around(DuplexChannel channel) {
    RecvByteBufAllocator buffers = channel.config().getRecvByteBufAllocator();
    return () -> new UnixHalfClosure(buffers.newHandle(), channel);
  }

  @Override
  public void lastBytesRead(int count) {
    super.lastBytesRead(Math.max(0, count));
    if (count < 0) {
      channel.shutdownInput();
      channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
    }
  }
}
