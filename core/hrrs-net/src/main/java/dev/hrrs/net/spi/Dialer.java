package dev.hrrs.net.spi;

import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.SocketChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Makes one connection to a host. When an address fails or is slow, the next is tried beside it, as
 * in RFC 8305.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The listeners take both outcomes.
public final class Dialer {

  private static final long NEXT_ATTEMPT_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  /** Hears the outcome, once and on the loop. */
  public interface Callback {
    void connected(Connection connection);

    void failed(IOException cause);
  }

  private final Loop loop;
  private final HostAddresses addresses;
  private final int port;
  private final @Nullable InetAddress local;
  private final Callback callback;
  private final Queue<InetAddress> untried = new ArrayDeque<>();
  private final Map<InetAddress, SocketChannel> attempts = new LinkedHashMap<>();
  private final Deadline nextAttempt;
  private boolean over;

  public Dialer(
      Loop loop,
      HostAddresses addresses,
      int port,
      @Nullable InetAddress local,
      Callback callback) {
    this.loop = loop;
    this.addresses = addresses;
    this.port = port;
    this.local = local;
    this.callback = callback;
    nextAttempt = new Deadline(loop, this::tryNext);
  }

  /** The callback is never called before this returns. */
  public void start(@Nullable InetAddress first) {
    addresses.toTry(first).whenComplete(this::resolved);
  }

  private void resolved(@Nullable List<InetAddress> order, @Nullable Throwable failure) {

    loop.execute(
        () -> {
          if (order == null) {
            fail(failure instanceof CompletionException ? failure.getCause() : failure);
          } else {
            untried.addAll(order);
            tryNext();
          }
        });
  }

  /** The callback hears nothing more. */
  public void cancel() {
    over = true;
    nextAttempt.cancel();
    List<SocketChannel> pending = List.copyOf(attempts.values());

    attempts.clear();
    pending.forEach(SocketChannel::close);
  }

  private void tryNext() {
    InetAddress address = over ? null : untried.poll();
    if (address == null) {
      return;
    }
    SocketChannel channel;
    try {
      channel = Transport.newSocket();
    } catch (RuntimeException outOfDescriptors) {
      fail(outOfDescriptors.getCause());
      return;
    }
    Transport.configure(channel);
    channel.config().setConnectTimeoutMillis(0);
    attempts.put(address, channel);
    if (!untried.isEmpty()) {
      nextAttempt.in(NEXT_ATTEMPT_NANOS);
    }
    ChannelFuture registered = loop.netty.register(channel);
    InetSocketAddress remote = new InetSocketAddress(address, port);
    ChannelFuture connected =
        !registered.isSuccess()
            ? registered
            : local == null
                ? channel.connect(remote)
                : channel.connect(remote, new InetSocketAddress(local, 0));
    connected.addListener(done -> loop.runGuarded(() -> ended(address, channel, done.cause())));
  }

  private void ended(InetAddress address, SocketChannel channel, @Nullable Throwable failure) {
    if (!attempts.containsKey(address)) {
      return;
    }
    List<InetAddress> begunEarlier =
        attempts.keySet().stream().takeWhile(other -> !other.equals(address)).toList();
    attempts.remove(address);
    if (failure == null) {
      begunEarlier.forEach(addresses::failed);
      addresses.worked(address);
      cancel();
      callback.connected(new Connection(channel, loop, new InetSocketAddress(address, port)));
      return;
    }
    channel.close();
    addresses.failed(address);
    if (!untried.isEmpty()) {
      tryNext();
    } else if (attempts.isEmpty()) {
      fail(failure);
    }
  }

  private void fail(@Nullable Throwable cause) {
    if (!over) {
      cancel();
      callback.failed(cause instanceof IOException known ? known : new IOException(cause));
    }
  }
}
