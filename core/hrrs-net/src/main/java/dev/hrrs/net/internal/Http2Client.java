package dev.hrrs.net.internal;

import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.http.ClientListener;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.net.spi.http.UnprocessedException;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2Stream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.SocketTimeoutException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The client's end of an HTTP/2 connection. It takes requests once the server has stated its
 * limits.
 */
final class Http2Client extends Http2Endpoint {

  private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(60);
  private static final int LAST_STREAM_ID = Integer.MAX_VALUE - 2;

  /** Hears {@link #ready} or {@link #failed}, once. */
  interface Owner {
    void ready(Http2Client connection);

    void failed(IOException cause);

    void streamEnded();

    void gone(Http2Client connection);
  }

  private final Origin origin;
  private final Owner owner;
  private boolean settled;

  private Http2Client(Connection connection, Origin origin, Owner owner) {
    super(connection, false, IDLE_NANOS);
    this.origin = origin;
    this.owner = owner;
  }

  static void start(Connection connection, Origin origin, Owner owner) {
    Http2Client client = new Http2Client(connection, origin, owner);
    client.deadline.in(TimeUnit.NANOSECONDS.convert(origin.route().connectTimeout()));
    client.start();
  }

  InetAddress address() {
    return connection.remote().getAddress();
  }

  int maxStreams() {
    return streams.local().maxActiveStreams();
  }

  boolean isUsable() {
    return !goingAway && !mayBeDead && connection.isOpen();
  }

  boolean hasRoom() {
    return isUsable()
        && streams.local().canOpenStream()
        && streams.local().lastStreamCreated() < LAST_STREAM_ID;
  }

  void open(ClientListener listener) {
    if (!listener.hasGivenUp()) {
      Http2Exchange exchange = new Http2Exchange(this, null);
      exchange.listen(listener);
      listener.onOpen(exchange);
    }
  }

  @Override
  public void onSettingsRead(ChannelHandlerContext unused, Http2Settings settings) {
    defer(this::settle);
  }

  private void settle() {
    if (settled) {
      return;
    }
    settled = true;
    if (hasRoom()) {
      deadline.in(IDLE_NANOS);
      owner.ready(this);
    } else {
      onDrain();
      owner.failed(new UnprocessedException("the server takes no streams", true));
    }
  }

  @Override
  void onDeadline() {
    if (settled) {
      onDrain();
    } else {
      noteFailure(new SocketTimeoutException("no answer to HTTP/2's preface in time"));
      connection.close();
    }
  }

  /** A request may be waiting for one that isn't ready yet. */
  @Override
  public void onDrain() {
    if (settled) {
      super.onDrain();
    }
  }

  /** Pushes are turned off, so this is a stream that was given up. */
  @Override
  void onNewStream(Http2Stream stream, Http2Headers fields, boolean ends) {}

  @Override
  Http2Headers fieldsOf(MessageHead head) {
    return Http2Fields.ofRequest(head, origin.url());
  }

  @Override
  public void onStreamClosed(Http2Stream stream) {
    super.onStreamClosed(stream);
    defer(owner::streamEnded);
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    owner.gone(this);
    if (!settled) {
      settled = true;
      // It may have been the one that spoke only HTTP/2, and have been replaced.
      origin.takesHttp2(origin.url().isSecure());
      if (cause != null) {
        noteFailure(cause);
      }
      owner.failed(whyClosed());
    }
    super.onClosed(cause);
  }
}
