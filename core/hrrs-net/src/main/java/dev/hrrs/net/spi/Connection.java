package dev.hrrs.net.spi;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.ChannelOutputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.security.cert.Certificate;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/** One connection over TCP or a UNIX socket, with or without TLS. It is used only on its loop. */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails shows as an event.
public final class Connection {

  private static final int SMALLEST_BUFFER = 1024;

  private final DuplexChannel channel;
  private final Loop loop;
  private final InetSocketAddress remote;
  private @Nullable Protocol protocol;
  private @Nullable SslHandler tls;
  private @Nullable ByteBuf unsent;
  private @Nullable Linger linger;
  private @Nullable IOException failure;
  private boolean ending;
  private boolean outputEnded;
  private boolean outputBroken;
  private boolean inputEnded;
  private boolean closed;
  private boolean endMeansWhole;

  /** {@code remote} is the address as it was dialled, which the system may have put another for. */
  Connection(DuplexChannel channel, Loop loop, InetSocketAddress remote) {
    this.channel = channel;
    this.loop = loop;
    this.remote = remote;
    channel.pipeline().addLast(new Events());
    loop.add(this);
  }

  /** From now on this protocol hears of it. */
  public void speak(Protocol next) {
    protocol = next;
  }

  public Loop loop() {
    return loop;
  }

  public InetSocketAddress remote() {
    return remote;
  }

  public DuplexChannel channel() {
    return channel;
  }

  /** False once the socket is closed. Any thread may ask. */
  public boolean hasSocket() {
    return channel.isOpen();
  }

  public boolean isSecure() {
    return tls != null;
  }

  /**
   * Whether this end shows its peer the very certificate that the other connection's peer has
   * shown.
   */
  public boolean showsCertificateOf(Connection other) {
    try {
      Certificate[] own = tls == null ? null : tls.engine().getSession().getLocalCertificates();
      return own != null
          && other.tls != null
          && own[0].equals(other.tls.engine().getSession().getPeerCertificates()[0]);
    } catch (SSLPeerUnverifiedException anonymous) {
      return false;
    }
  }

  /** Whether it has not been closed or told to end. */
  public boolean isOpen() {
    return !ending && !closed && !outputBroken;
  }

  /** {@code done} gets the protocol that ALPN chose, or "". A failure closes the connection. */
  public void startTls(SSLEngine engine, Consumer<String> done) {
    flush();
    SslHandler handler = new SslHandler(engine);
    // Each protocol has a deadline of its own.
    handler.setHandshakeTimeoutMillis(0);
    tls = handler;
    handler
        .handshakeFuture()
        .addListener(
            handshake -> {
              if (handshake.isSuccess()) {
                String chosen = engine.getApplicationProtocol();
                loop.runGuarded(() -> done.accept(chosen == null ? "" : chosen));
              } else {
                fail(handshake.cause());
              }
            });
    channel.pipeline().addFirst(handler);
  }

  /** As a server. A failure closes the connection. */
  public void acceptTls(SSLContext context) {
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(false);
    startTls(engine, chosen -> {});
  }

  /** Puts one of Netty's codecs before the protocol, which then gets only what that passes on. */
  public ChannelHandlerContext decodeWith(ChannelHandler codec) {
    flush();
    channel.pipeline().addBefore(channel.pipeline().lastContext().name(), null, codec);
    return channel.pipeline().context(codec);
  }

  /** Has bytes read again, by the TLS or the codec that was put in place since they came. */
  public void unread(byte[] bytes, int from, int to) {
    if (from < to) {
      channel.pipeline().fireChannelRead(Unpooled.copiedBuffer(bytes, from, to - from));
    }
  }

  /** Gives the protocol what an earlier one had got and not used, and any end that followed it. */
  public void redeliver(byte[] bytes) {
    if (protocol != null && bytes.length > 0) {
      protocol.onBytes(bytes, 0, bytes.length);
    }
    if (protocol != null) {
      protocol.onReadComplete();
    }
    if (protocol != null && inputEnded && linger == null) {
      protocol.onInputEnd();
    }
  }

  /** Copies the bytes, which go out at the next {@link #flush}. */
  public void write(byte[] bytes, int from, int to) {
    if (isOpen()) {
      room(to - from).writeBytes(bytes, from, to - from);
    }
  }

  /** Leaves the buffer's position as it is. */
  public void write(ByteBuffer bytes) {
    if (isOpen() && bytes.hasRemaining()) {
      room(bytes.remaining()).writeBytes(bytes.duplicate());
    }
  }

  private ByteBuf room(int length) {
    ByteBuf buffer = unsent;
    if (buffer == null || buffer.writableBytes() < length) {
      unsent = null;
      if (buffer != null) {
        channel.write(buffer);
      }
      buffer = channel.alloc().directBuffer(Math.max(length, SMALLEST_BUFFER));
      unsent = buffer;
    }
    return buffer;
  }

  public void flush() {
    ByteBuf buffer = unsent;
    if (buffer != null) {
      unsent = null;
      channel.writeAndFlush(buffer);
    }
  }

  /** Flushes, and says whether the system has taken all that was written. */
  public void flush(Consumer<Boolean> taken) {
    if (!isOpen()) {
      taken.accept(false);
      return;
    }
    flush();
    channel
        .writeAndFlush(Unpooled.EMPTY_BUFFER)
        .addListener(written -> taken.accept(written.isSuccess()));
  }

  /** If not, a writer should flush, and wait for {@link Protocol#onWritable}. */
  public boolean isWritable() {
    return isOpen() && channel.isWritable();
  }

  /** What has been read already still arrives after a pause. */
  public void setReading(boolean reading) {
    channel.config().setAutoRead(reading || outputBroken || linger != null);
  }

  /** Sends what was written and then the end of the stream. Reading goes on. */
  public void endOutput() {
    afterLastWrite(
        () -> {
          if (tls == null) {
            shutDownOutput();
          } else {
            tls.closeOutbound().addListener(sent -> shutDownOutput());
          }
        });
  }

  private void shutDownOutput() {
    outputEnded = true;
    channel.shutdownOutput();
    if (linger != null) {
      linger.outputEnded();
    }
    if (inputEnded) {
      close();
    }
  }

  private void afterLastWrite(Runnable action) {
    if (!ending && !closed) {
      flush();
      ending = true;
      channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> action.run());
    }
  }

  /**
   * Ends the output, and drops what the peer still sends until it closes too. Closing at once would
   * reset the connection, and the peer could lose the last bytes (RFC 9112, section 9.6).
   */
  public void closeInStages() {
    if (linger == null && !closed) {
      linger = new Linger(loop, this::close);
      setReading(true);
      if (outputEnded) {
        linger.outputEnded();
      }
      endOutput();
    }
  }

  /** Sends what was written and then resets, where an orderly end would mean that all was sent. */
  public void reset() {
    if (linger == null && !closed) {
      linger = new Linger(loop, this::closeWithReset);
      // A reset discards what the system has not sent yet.
      afterLastWrite(() -> loop.after(TimeUnit.MILLISECONDS.toNanos(100), this::closeWithReset));
    }
  }

  private void closeWithReset() {
    resetOnClose();
    close();
  }

  private void resetOnClose() {
    if (channel.isActive() && channel instanceof SocketChannel tcp) {
      tcp.config().setSoLinger(0);
    }
  }

  /**
   * Says that the end of the stream ends a message, so that closing before all is sent must reset.
   */
  public void endsMessageByClosing() {
    endMeansWhole = true;
  }

  /** Runs on the loop, whichever protocol is spoken by then. */
  public void whenClosed(Runnable action) {
    channel.closeFuture().addListener(done -> loop.runGuarded(action));
  }

  /** Closes at once. What has not been sent is lost. */
  public void close() {
    ending = true;
    if (endMeansWhole && !outputEnded) {
      resetOnClose();
    }
    ChannelHandlerContext first = channel.pipeline().firstContext();
    if (first != null) {
      // Past the codecs, which would wait for a peer that may never read.
      first.close();
    }
  }

  void drain() {
    if (linger != null) {
      linger.hurry();
    } else if (protocol != null) {
      protocol.onDrain();
    }
  }

  private void fail(Throwable thrown) {
    Throwable cause =
        thrown instanceof DecoderException && thrown.getCause() != null
            ? thrown.getCause()
            : thrown;
    if (!(cause instanceof IOException)) {
      loop.group.report(cause);
    }
    if (failure == null) {
      failure = cause instanceof IOException known ? known : new IOException(cause);
    }
    close();
  }

  private void endInput() {
    if (inputEnded) {
      return;
    }
    inputEnded = true;
    if (outputBroken) {
      // The failed write has taken the reset, which now looks like an orderly end.
      fail(new SocketException("Connection reset"));
      return;
    }
    if (protocol != null && linger == null) {
      protocol.onInputEnd();
    }
    if (outputEnded) {
      close();
    }
  }

  private final class Events extends ChannelInboundHandlerAdapter {

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      ByteBuf bytes = (ByteBuf) message;
      try {
        while (bytes.isReadable() && protocol != null && linger == null && channel.isActive()) {
          int count = Math.min(bytes.readableBytes(), Loop.READ_BYTES);
          bytes.readBytes(loop.readBuffer, 0, count);
          protocol.onBytes(loop.readBuffer, 0, count);
        }
      } finally {
        bytes.release();
      }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      if (linger != null) {
        linger.peerSent();
      }
      if (protocol != null) {
        protocol.onReadComplete();
      }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
      // Netty says this in the middle of a flush, which must not be entered again.
      if (channel.isWritable()) {
        loop.execute(
            () -> {
              if (protocol != null && isWritable()) {
                protocol.onWritable();
              }
            });
      }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (event instanceof ChannelInputShutdownEvent
          || (event instanceof SslCloseCompletionEvent notice && notice.isSuccess())) {
        endInput();
      } else if (event instanceof ChannelOutputShutdownEvent && !outputEnded) {
        outputBroken = true;
        setReading(true);
        if (inputEnded) {
          fail(new SocketException("Broken pipe"));
        }
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      fail(cause);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      closed = true;
      if (unsent != null) {
        unsent.release();
        unsent = null;
      }
      if (linger != null) {
        linger.cancel();
      }
      Protocol last = protocol;
      protocol = null;
      try {
        if (last != null) {
          last.onClosed(failure);
        }
      } finally {
        loop.remove(Connection.this);
      }
    }
  }
}
