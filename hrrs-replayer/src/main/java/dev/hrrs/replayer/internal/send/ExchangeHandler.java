package dev.hrrs.replayer.internal.send;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.tree.EventStreams;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.FormattedHeader;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpMessage;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.RequestNotExecutedException;
import org.apache.hc.core5.http.impl.BasicEntityDetails;
import org.apache.hc.core5.http.message.BasicHeader;
import org.apache.hc.core5.http.nio.AsyncClientExchangeHandler;
import org.apache.hc.core5.http.nio.CapacityChannel;
import org.apache.hc.core5.http.nio.DataStreamChannel;
import org.apache.hc.core5.http.nio.RequestChannel;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/** One request and its response on one connection. It keeps no more of a body than is asked for. */
final class ExchangeHandler implements AsyncClientExchangeHandler {
  /** The socket copies all of a heap buffer for each write, however little of it goes out. */
  private static final int WRITE_BYTES = 64 << 10;

  private static final int START_LINE_BYTES = 14;

  private final TargetConnection connection;
  private final WireRequest request;
  private final ByteBuffer body;
  private volatile @Nullable KeptBody kept;
  private volatile @Nullable OpenStream stream;
  private Headers trailers = Headers.EMPTY;
  private volatile boolean abandoned;
  private volatile long writtenNanos;
  private boolean requestEnded;
  private @Nullable HttpResponse response;
  private long firstByteNanos;
  private long bytesReceived;

  ExchangeHandler(TargetConnection connection, WireRequest request) {
    this.connection = connection;
    this.request = request;
    this.body = request.body().asByteBuffer();
  }

  WireRequest request() {
    return request;
  }

  /** When the request began to go out, or 0 if it never did. */
  long writtenNanos() {
    return writtenNanos;
  }

  long firstByteNanos() {
    return firstByteNanos;
  }

  long bytesSent() {
    return writtenNanos == 0
        ? 0
        : request.getMethod().length()
            + request.getPath().length()
            + headBytes(request)
            + body.position();
  }

  long bytesReceived() {
    return bytesReceived;
  }

  /** Makes sure that a request which was given up on is not sent after all. */
  void abandon() {
    abandoned = true;
    KeptBody held = kept;
    if (held != null) {
      held.release();
    }
  }

  /** Hands what is kept of the body, and all that is still to come, to a stream. */
  OpenStream toStream(Function<@Nullable KeptBody, OpenStream> opener) {
    OpenStream opened = opener.apply(kept);
    stream = opened;
    return opened;
  }

  RecordedResponse toResponse(HttpResponse head, long endNanos) {
    KeptBody held = stream == null ? kept : null;
    return RecordedResponse.of(
            head.getCode(),
            headers(Arrays.asList(head.getHeaders())),
            held == null ? Payload.EMPTY.withState(Payload.State.UNREAD, 0) : held.release())
        .withTrailers(trailers)
        .withDuration(Duration.ofNanos(endNanos - writtenNanos));
  }

  static Headers headers(List<? extends org.apache.hc.core5.http.Header> fields) {
    return Headers.of(
        fields.stream()
            .map(field -> new Header(field.getName(), requireNonNullElse(field.getValue(), "")))
            .toList());
  }

  @Override
  public void produceRequest(RequestChannel channel, HttpContext context)
      throws HttpException, IOException {
    if (abandoned) {
      throw new RequestNotExecutedException();
    }
    writtenNanos = System.nanoTime();
    requestEnded = !body.hasRemaining() && request.trailers().isEmpty();
    channel.sendRequest(
        request, requestEnded ? null : new BasicEntityDetails(body.remaining(), null), context);
  }

  @Override
  public int available() {
    return requestEnded ? 0 : Math.max(1, body.remaining());
  }

  @Override
  public void produce(DataStreamChannel channel) throws IOException {
    while (body.hasRemaining()) {
      ByteBuffer slice = body.slice(body.position(), Math.min(body.remaining(), WRITE_BYTES));
      channel.write(slice);
      body.position(body.position() + slice.position());
      if (slice.position() == 0) {
        return;
      }
    }
    if (!requestEnded) {
      requestEnded = true;
      channel.endStream(
          request.trailers().isEmpty()
              ? null
              : request.trailers().asList().stream()
                  .map(
                      field ->
                          new BasicHeader(
                              field.name().toLowerCase(Locale.ROOT),
                              HttpSyntax.headerOctets(field.value())))
                  .toList());
    }
  }

  @Override
  public void consumeInformation(HttpResponse interim, HttpContext context) {
    bytesReceived += headBytes(interim);
  }

  @Override
  public void consumeResponse(
      HttpResponse head, @Nullable EntityDetails entity, HttpContext context) throws HttpException {
    if (head.getCode() > 999) {
      throw new org.apache.hc.core5.http.ProtocolException("the status is " + head.getCode());
    }
    firstByteNanos = System.nanoTime();
    response = head;
    bytesReceived +=
        headBytes(head)
            + (head.getCode() > 599 ? 0 : requireNonNullElse(head.getReasonPhrase(), "").length())
            + 3;
    kept = abandoned ? null : connection.keptBodyFor(this, head.getCode());
    if (entity == null) {
      connection.answered(this, head, requestEnded, firstByteNanos);
    } else if (head.getCode() == 200 && EventStreams.isEventStream(entity.getContentType())) {
      connection.streams(this, head, firstByteNanos);
    }
  }

  @Override
  public void updateCapacity(CapacityChannel channel) throws IOException {
    channel.update(1 << 20);
  }

  @Override
  public void consume(ByteBuffer bytes) throws IOException {
    if (abandoned) {
      throw new InterruptedIOException("the request has timed out");
    }
    bytesReceived += bytes.remaining();
    KeptBody held = kept;
    OpenStream events = stream;
    if (held != null) {
      held.append(events == null ? bytes : bytes.duplicate());
    }
    if (events != null) {
      events.consume(bytes);
    }
    bytes.position(bytes.limit());
  }

  @Override
  public void streamEnd(@Nullable List<? extends org.apache.hc.core5.http.Header> fields) {
    trailers = fields == null ? Headers.EMPTY : headers(fields);
    OpenStream events = stream;
    if (events == null) {
      connection.answered(this, requireNonNull(response), requestEnded, System.nanoTime());
    } else {
      events.close(true);
    }
  }

  @Override
  public void failed(Exception cause) {
    OpenStream events = stream;
    if (events == null) {
      connection.failed(this, cause);
    } else {
      events.close(false);
    }
  }

  @Override
  public void cancel() {
    failed(new ClosedChannelException());
  }

  @Override
  public void releaseResources() {}

  private static long headBytes(HttpMessage message) {
    long bytes = START_LINE_BYTES;
    for (org.apache.hc.core5.http.Header header : message.getHeaders()) {
      bytes +=
          2
              + (header instanceof FormattedHeader line
                  ? line.getBuffer().length()
                  : header.getName().length() + 2 + header.getValue().length());
    }
    return bytes;
  }
}
