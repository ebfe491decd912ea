package dev.hrrs.net.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.http.StreamResetException;
import dev.hrrs.net.spi.http.UnprocessedException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2EventAdapter;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Stream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What the two ends of an HTTP/2 connection share: it routes frames to their exchanges. */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails shows as an event.
abstract class Http2Endpoint extends Http2EventAdapter implements Protocol {

  private static final int CONNECTION_WINDOW = 4 << 20;

  private static final long ERROR_GRACE_NANOS = TimeUnit.SECONDS.toNanos(1);

  final Connection connection;
  final Http2Codec codec;
  final Http2Connection streams;
  final Deadline deadline;
  private final Http2Connection.PropertyKey exchangeKey;
  private final long idleNanos;

  /**
   * Listeners hear of an end only once Netty has counted it, since they may open the next stream.
   */
  private final Queue<Runnable> deferred = new ArrayDeque<>();

  private final Queue<Http2Exchange> touched = new ArrayDeque<>();
  private @Nullable ChannelHandlerContext context;
  private @Nullable IOException failure;
  private int lastProcessedId = Integer.MAX_VALUE;
  private boolean reading;
  private boolean flushIsDue;
  boolean goingAway;

  /** How often anything has come. */
  long reads;

  /** A stream was given up on, and nothing at all has come since that began. */
  boolean mayBeDead;

  Http2Endpoint(Connection connection, boolean server, long idleNanos) {
    this.connection = connection;
    this.idleNanos = idleNanos;
    codec = Http2Codec.create(server, this);
    streams = codec.connection();
    exchangeKey = streams.newKey();
    deadline = new Deadline(connection.loop(), this::onDeadline);
  }

  /** Sends the preface. */
  final void start() {

    streams.addListener(this);
    codec.encoder().flowController().listener(this::onWritabilityChanged);
    connection.speak(this);
    context = connection.decodeWith(codec);
    try {
      codec
          .decoder()
          .flowController()
          .incrementWindowSize(streams.connectionStream(), CONNECTION_WINDOW);
    } catch (Http2Exception impossible) {
      throw new IllegalStateException(impossible);
    }
    flush();
  }

  /** A head came on a stream that has no exchange. */
  abstract void onNewStream(Http2Stream stream, Http2Headers fields, boolean ends);

  abstract Http2Headers fieldsOf(MessageHead head);

  final ChannelHandlerContext context() {
    return requireNonNull(context);
  }

  final void bind(Http2Stream stream, Http2Exchange exchange) {
    stream.setProperty(exchangeKey, exchange);
    deadline.clear();
  }

  final @Nullable Http2Exchange exchangeOf(@Nullable Http2Stream stream) {
    return stream == null ? null : stream.getProperty(exchangeKey);
  }

  /** Streams that write in the same round of the loop share a system call. */
  final void flush() {
    if (!flushIsDue) {
      flushIsDue = true;
      connection
          .loop()
          .execute(
              () -> {
                flushIsDue = false;
                codec.flush(context());
              });
    }
  }

  final void defer(Runnable notice) {
    deferred.add(notice);
    if (!reading && deferred.size() == 1) {
      connection.loop().execute(this::runDeferred);
    }
  }

  final void beginRead() {
    reading = true;
    reads++;
    mayBeDead = false;
  }

  final void endRead() {
    runDeferred();
    reading = false;
  }

  private void runDeferred() {
    while (!deferred.isEmpty()) {
      connection.loop().runGuarded(deferred.remove());
    }
  }

  /** It will hear when the read is complete. */
  final void touch(Http2Exchange exchange) {
    touched.add(exchange);
  }

  /** It takes no new streams until it shows that it is alive. */
  final void probe() {
    if (!mayBeDead && !streams.isServer()) {
      mayBeDead = true;
      codec.encoder().writePing(context(), false, 0, context().newPromise());
      flush();
    }
  }

  final void noteFailure(IOException cause) {
    failure = failure == null ? cause : failure;
  }

  final IOException whyClosed() {
    return failure == null
        ? new EOFException("it closed the connection before the stream had ended")
        : failure;
  }

  void onStreamError(int id, ProtocolException cause) {
    Http2Exchange exchange = exchangeOf(streams.stream(id));
    if (exchange != null) {
      exchange.fail(cause);
    }
  }

  @Override
  public final void onHeadersRead(
      ChannelHandlerContext unused, int id, Http2Headers fields, int padding, boolean ends) {
    Http2Stream stream = streams.stream(id);
    Http2Exchange exchange = exchangeOf(stream);
    if (exchange != null) {
      exchange.onFields(fields, ends);
    } else if (stream != null) {
      onNewStream(stream, fields, ends);
    }
  }

  @Override
  public final void onHeadersRead(
      ChannelHandlerContext unused,
      int id,
      Http2Headers fields,
      int parent,
      short weight,
      boolean exclusive,
      int padding,
      boolean ends) {
    onHeadersRead(unused, id, fields, padding, ends);
  }

  @Override
  public final int onDataRead(
      ChannelHandlerContext unused, int id, ByteBuf data, int padding, boolean ends) {
    int size = data.readableBytes();
    Http2Exchange exchange = exchangeOf(streams.stream(id));
    return padding + (exchange == null ? size : exchange.onData(data, ends));
  }

  @Override
  public final void onRstStreamRead(ChannelHandlerContext unused, int id, long code) {
    Http2Exchange exchange = exchangeOf(streams.stream(id));
    if (exchange != null) {
      exchange.fail(
          code == Http2Error.REFUSED_STREAM.code() && !exchange.hasHeard()
              ? new UnprocessedException("the server refused the stream", true)
              : new StreamResetException(nameOf(code)));
    }
  }

  private static String nameOf(long code) {
    Http2Error error = Http2Error.valueOf(code);
    return error == null ? "the code " + code : error.name();
  }

  @Override
  public void onGoAwayReceived(int lastId, long code, ByteBuf detail) {
    lastProcessedId = lastId;
    goingAway = true;
    if (code != Http2Error.NO_ERROR.code()) {
      // The peer should close now, and not all do.
      noteFailure(new EOFException("it gave the connection up with " + nameOf(code)));
      connection.loop().after(ERROR_GRACE_NANOS, connection::close);
    }
    defer(this::closeIfDone);
  }

  @Override
  public void onStreamClosed(Http2Stream stream) {
    Http2Exchange exchange = exchangeOf(stream);
    if (exchange != null) {
      exchange.onStreamClosed(
          () ->
              !streams.isServer() && stream.id() > lastProcessedId && !exchange.hasHeard()
                  ? new UnprocessedException(
                      "the server went away before the request", lastProcessedId == 0)
                  : whyClosed());
    }
    if (streams.numActiveStreams() == 0) {
      defer(this::closeIfDone);
    }
  }

  final void closeIfDone() {
    if (streams.numActiveStreams() > 0 || !connection.isOpen()) {
      return;
    }
    if (goingAway) {
      sayGoAway();
      deadline.cancel();
      connection.closeInStages();
    } else {
      deadline.in(idleNanos);
    }
  }

  private void sayGoAway() {
    if (!streams.goAwaySent()) {
      codec.goAway(
          context(),
          streams.remote().lastStreamCreated(),
          Http2Error.NO_ERROR.code(),
          Unpooled.EMPTY_BUFFER,
          context().newPromise());
      flush();
    }
  }

  private void onWritabilityChanged(Http2Stream stream) {
    Http2Exchange exchange = exchangeOf(stream);
    if (exchange != null && exchange.isWritable()) {
      connection.loop().execute(exchange::onWritable);
    }
  }

  void onDeadline() {
    onDrain();
  }

  /** Only for what was read before the codec was in place. */
  @Override
  public final void onBytes(byte[] bytes, int from, int to) {
    try {
      codec.channelRead(context(), Unpooled.copiedBuffer(bytes, from, to - from));
    } catch (Exception fault) {
      context().fireExceptionCaught(fault);
    }
  }

  @Override
  public final void onReadComplete() {
    while (!touched.isEmpty()) {
      touched.remove().onReadComplete();
    }
  }

  @Override
  public final void onInputEnd() {
    connection.close();
  }

  @Override
  public void onDrain() {
    goingAway = true;
    if (connection.isOpen() && streams.isServer()) {
      sayGoAway();
    }
    closeIfDone();
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    goingAway = true;
    deadline.cancel();
    runDeferred();
  }
}
