package dev.hrrs.net.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.http.spi.Http1Framing;
import dev.hrrs.http.spi.Http2Heads;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.http.HttpServer;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.StreamListener;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Stream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One end of an HTTP/2 stream. */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails shows as an event.
final class Http2Exchange implements HttpStream {

  private final Http2Endpoint endpoint;
  private final long readsBefore;
  private @Nullable StreamListener listener;

  /** A client's is made by its head. */
  private @Nullable Http2Stream stream;

  private @Nullable Deadline deadline;
  private @Nullable Future<?> lastWait;
  private String method = "";
  private long silenceNanos;
  private long expected = UNKNOWN_LENGTH;
  private long received;
  private int unconsumed;
  private boolean heard;
  private boolean headRead;
  private boolean readEnded;
  private boolean writeEnded;
  private boolean endSent;
  private boolean paused;
  private boolean touched;
  private boolean over;

  Http2Exchange(Http2Endpoint endpoint, @Nullable Http2Stream stream) {
    this.endpoint = endpoint;
    this.stream = stream;
    readsBefore = endpoint.reads;
  }

  void listen(StreamListener given) {
    listener = given;
  }

  private StreamListener listener() {
    return requireNonNull(listener);
  }

  /** Whether the peer has sent anything on it. */
  boolean hasHeard() {
    return heard;
  }

  void onRequest(MessageHead head, boolean ends) {
    long stated = head.headers().contentLength();
    begin(head, ends ? 0 : stated);
    if (ends) {
      endRead(Headers.EMPTY);
    }
  }

  private void begin(MessageHead head, long length) {
    headRead = true;
    expected = length;
    noteRead();
    listener().onHead(head, length);
  }

  /** A response's head, or trailers. */
  void onFields(Http2Headers fields, boolean ends) {
    if (over) {
      return;
    }
    try {
      Headers all = Http2Fields.read(fields);
      if (headRead) {
        endRead(Http2Heads.plain(all));
      } else {
        onResponse(Http2Fields.response(all), ends);
      }
    } catch (ProtocolException invalid) {
      fail(invalid);
      reset(Http2Error.PROTOCOL_ERROR);
    }
  }

  private void onResponse(MessageHead head, boolean ends) {
    long stated = head.headers().contentLength();
    if (head.status() < 200) {
      noteRead();
      listener().onHead(head, 0);
      return;
    }
    if (Http1Framing.isBodiless(head.status(), method)) {
      begin(head, 0);
    } else {
      // Trailers may follow a body that is stated to be empty.
      begin(head, stated > 0 ? stated : ends ? 0 : UNKNOWN_LENGTH);
    }
    if (ends) {
      endRead(Headers.EMPTY);
    }
  }

  /** Returns how much of it the peer may replace at once. */
  int onData(ByteBuf data, boolean ends) {
    int size = data.readableBytes();
    if (over) {
      return size;
    }
    if (!headRead) {
      fail(new ProtocolException("a body came before its head"));
      reset(Http2Error.PROTOCOL_ERROR);
      return size;
    }
    noteRead();
    if (size > 0 && expected != 0) {
      received += size;
      listener().onBody(data.nioBuffer());
    }
    if (ends) {
      endRead(Headers.EMPTY);
    }
    unconsumed += paused && !over ? size : 0;
    return paused && !over ? 0 : size;
  }

  private void noteRead() {
    heard = true;
    postponeDeadline();
    if (!touched) {
      touched = true;
      endpoint.touch(this);
    }
  }

  private void endRead(Headers trailers) {
    if (received < expected) {
      fail(new EOFException("the body is shorter than its stated length"));
      reset(Http2Error.PROTOCOL_ERROR);
    } else if (!over) {
      // Nothing more can come, and the other streams need the window.
      setReading(true);
      readEnded = true;
      endpoint.defer(
          () -> {
            if (listener != null) {
              listener.onEnd(trailers);
            }
          });
      endIfWhole();
    }
  }

  private void endIfWhole() {
    if (readEnded && writeEnded) {
      end();
    }
  }

  private void end() {
    over = true;
    if (deadline != null) {
      deadline.cancel();
    }
  }

  void onReadComplete() {
    touched = false;
    if (!over) {
      listener().onReadComplete();
    }
  }

  void onWritable() {
    if (isWritable()) {
      listener().onWritable();
    }
  }

  void onStreamClosed(Supplier<IOException> why) {
    if (lastWait != null) {
      // Its task holds the whole response.
      lastWait.cancel(false);
    }

    // A client's head may end its request before its writer says so.
    if (!over && !(readEnded && endSent)) {
      fail(why.get());
    }
  }

  void fail(IOException cause) {
    if (!over) {
      end();
      endpoint.defer(
          () -> {
            if (listener != null) {
              listener.onFailure(cause);
            }
          });
    }
  }

  private void reset(Http2Error error) {
    if (stream != null && stream.state() != Http2Stream.State.CLOSED) {
      ChannelHandlerContext context = endpoint.context();
      endpoint.codec.resetStream(context, stream.id(), error.code(), context.newPromise());
      endpoint.flush();
      if (endpoint.reads == readsBefore) {
        endpoint.probe();
      }
    }
  }

  @Override
  public Connection connection() {
    return endpoint.connection;
  }

  @Override
  public boolean isMultiplexed() {
    return true;
  }

  @Override
  public void writeHead(MessageHead head, long length) {
    if (over) {
      return;
    }
    ChannelHandlerContext context = endpoint.context();
    int id = stream == null ? endpoint.streams.local().incrementAndGetNextStreamId() : stream.id();
    method = head.method();
    endSent = length == 0 && (head.isRequest() || head.status() >= 200);
    endpoint
        .codec
        .encoder()
        .writeHeaders(context, id, endpoint.fieldsOf(head), 0, endSent, context.newPromise());
    postponeDeadline();
    if (stream == null) {
      stream = endpoint.streams.stream(id);
      if (stream == null) {
        fail(endpoint.whyClosed());
      } else {
        endpoint.bind(stream, this);
      }
    }
  }

  @Override
  public void writeBody(ByteBuffer bytes) {
    if (bytes.hasRemaining() && !over) {
      writeData(
          endpoint.context().alloc().directBuffer(bytes.remaining()).writeBytes(bytes.duplicate()),
          false);
      postponeDeadline();
    }
  }

  private void writeData(ByteBuf data, boolean ends) {
    ChannelHandlerContext context = endpoint.context();
    endpoint.codec.encoder().writeData(context, id(), data, 0, ends, context.newPromise());
  }

  private int id() {
    return requireNonNull(stream).id();
  }

  @Override
  public void writeEnd(Headers trailers) {
    if (over || writeEnded) {
      return;
    }
    ChannelHandlerContext context = endpoint.context();
    writeEnded = true;
    if (!endSent && trailers.isEmpty()) {
      writeData(context.alloc().directBuffer(0), true);
    } else if (!endSent) {
      endpoint
          .codec
          .encoder()
          .writeHeaders(
              context, id(), Http2Fields.ofTrailers(trailers), 0, true, context.newPromise());
    }
    endpoint.flush();
    limitWaitForWindow();
    endIfWhole();
  }

  @Override
  public void flush() {
    if (!over) {
      endpoint.flush();
    }
  }

  @Override
  public boolean isWritable() {
    return !over && stream != null && endpoint.codec.encoder().flowController().isWritable(stream);
  }

  @Override
  public void setReading(boolean reading) {
    paused = !reading && !readEnded;
    if (reading && unconsumed > 0 && stream != null) {
      try {
        endpoint.codec.decoder().flowController().consumeBytes(stream, unconsumed);
      } catch (Http2Exception impossible) {
        throw new IllegalStateException(impossible);
      }
      unconsumed = 0;
      endpoint.flush();
    }
  }

  @Override
  public void limitSilence(long nanos) {
    if (!over) {
      silenceNanos = nanos;
      deadline = deadline == null ? new Deadline(connection().loop(), this::onSilence) : deadline;
      deadline.clear();
      postponeDeadline();
    }
  }

  private void postponeDeadline() {
    if (deadline != null && silenceNanos > 0 && !over) {
      deadline.in(silenceNanos);
    }
  }

  private void onSilence() {
    fail(new SocketTimeoutException("the peer was silent for too long"));
    reset(Http2Error.CANCEL);
  }

  @Override
  public void abort() {
    listener = null;
    if (over) {
      return;
    }
    end();
    setReading(true);
    if (stream != null && endpoint.streams.isServer()) {
      resetAfterData(writeEnded ? Http2Error.NO_ERROR : Http2Error.INTERNAL_ERROR);
    } else {
      reset(Http2Error.CANCEL);
    }
  }

  /** A reset would discard what still waits for the peer's window. */
  private void resetAfterData(Http2Error error) {
    endpoint
        .codec
        .encoder()
        .flowController()
        .addFlowControlled(
            stream, new AfterData(() -> connection().loop().execute(() -> reset(error))));
    endpoint.flush();
    limitWaitForWindow();
  }

  /** Nobody else is left to end a stream whose client never takes the last of it. */
  private void limitWaitForWindow() {
    if (endpoint.streams.isServer()
        && stream != null
        && stream.state() != Http2Stream.State.CLOSED
        && lastWait == null
        && !endpoint.codec.encoder().flowController().isWritable(stream)) {
      lastWait =
          connection().loop().schedule(HttpServer.IDLE_NANOS, () -> reset(Http2Error.CANCEL));
    }
  }

  @Override
  public void upgrade(Protocol next) {
    throw new UnsupportedOperationException("HTTP/2 has no upgrade");
  }
}
