package dev.hrrs.replayer.internal.send;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.tree.EventStreams;
import dev.hrrs.http.spi.Http1Framing;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.http.BodyWriter;
import dev.hrrs.net.spi.http.ClientListener;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.KeptBody;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** One request of a call, and its response. It keeps no more of a body than is asked for. */
final class Hop implements ClientListener {

  /** A server need not know {@code Expect}, and then waits for the body. */
  private static final long CONTINUE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /** The version, and the spaces and line ends of a head's first and last lines. */
  private static final int START_LINE_BYTES = 14;

  private final CallSlot slot;
  final WireRequest request;

  /** When it was asked for, began to go out, was first answered and ended; 0 until then. */
  final long startNanos;

  long writtenNanos;
  long firstByteNanos;
  long endNanos;
  long bytesReceived;

  /** Whether it had to wait for a connection. */
  boolean connecting;

  private @Nullable HttpStream stream;
  private @Nullable BodyWriter upload;
  private @Nullable MessageHead response;
  private @Nullable KeptBody kept;
  private @Nullable OpenStream events;
  private Headers trailers = Headers.EMPTY;
  private boolean uploaded;
  private boolean abandoned;

  Hop(CallSlot slot, WireRequest request, long startNanos) {
    this.slot = slot;
    this.request = request;
    this.startNanos = startNanos;
  }

  MessageHead response() {
    return requireNonNull(response);
  }

  long bytesSent() {
    return writtenNanos == 0
        ? 0
        : request.method().length()
            + request.target().length()
            + headBytes(request.head())
            + (upload == null ? 0 : upload.written());
  }

  /** Ends its stream, and makes sure that a request which was given up on is not sent after all. */
  void abandon() {
    abandoned = true;
    if (stream != null) {
      stream.abort();
    }
  }

  void dropBody() {
    if (kept != null) {
      kept.release();
    }
  }

  /** Hands the stream, with all that is still to come of its body, to another. */
  OpenStream toStream(BiFunction<HttpStream, @Nullable KeptBody, OpenStream> opener) {
    OpenStream opened = opener.apply(requireNonNull(stream), kept);
    events = opened;
    return opened;
  }

  RecordedResponse toResponse() {
    KeptBody held = events == null ? kept : null;
    return RecordedResponse.of(
            response().status(),
            response().headers(),
            held == null ? Payload.EMPTY.withState(Payload.State.UNREAD, 0) : held.release())
        .withTrailers(trailers)
        .withDuration(Duration.ofNanos(endNanos - writtenNanos));
  }

  @Override
  public boolean hasGivenUp() {
    return abandoned;
  }

  @Override
  public void onOpen(HttpStream opened) {
    stream = opened;
    writtenNanos = connecting ? System.nanoTime() : startNanos;
    long length = request.length();
    opened.writeHead(opened.isMultiplexed() ? request.headForHttp2() : request.head(), length);
    if (length == 0) {
      uploaded = true;
      opened.writeEnd(Headers.EMPTY);
    } else if (!opened.isMultiplexed() && Http1Framing.expectsContinue(request.head())) {
      opened.flush();
      opened.connection().loop().after(CONTINUE_NANOS, this::startUpload);
    } else {
      startUpload();
    }
  }

  private void startUpload() {
    if (upload == null && !uploaded && response == null && !abandoned) {
      upload = new BodyWriter(requireNonNull(stream), request.body(), request.trailers());
      onWritable();
    }
  }

  @Override
  public void onWritable() {
    if (upload != null && !uploaded && !abandoned) {
      uploaded = upload.write();
      if (uploaded && endNanos != 0 && events == null) {
        slot.answered(this);
      }
    }
  }

  @Override
  public void onHead(MessageHead head, long length) {
    bytesReceived += headBytes(head) + head.reason().length() + 3;
    if (head.status() < 200 && head.status() != 101) {
      if (head.status() == 100) {
        startUpload();
      }
      return;
    }
    firstByteNanos = System.nanoTime();
    response = head;
    kept = slot.keptBodyFor(head.status(), length);
    if (head.status() == 101 && request.isUpgrade()) {
      endNanos = firstByteNanos;
      slot.upgraded(this, requireNonNull(stream));
    }
    if (length != 0
        && head.status() == 200
        && EventStreams.isEventStream(head.headers().first("Content-Type"))) {
      endNanos = firstByteNanos;
      slot.streams(this);
    }
  }

  @Override
  public void onBody(ByteBuffer bytes) {
    bytesReceived += bytes.remaining();
    if (kept != null) {
      kept.append(bytes);
    }
    if (events != null) {
      events.consume(bytes);
    }
  }

  @Override
  public void onEnd(Headers fields) {
    trailers = fields;
    if (events != null) {
      events.close(true);
      return;
    }
    endNanos = System.nanoTime();
    // After an early answer the upload goes on, unless that refuses it (RFC 9112, section 9.5).
    if (!uploaded
        && (upload == null
            || (response().status() >= 400 && !Http1Framing.keepsAlive(response())))) {
      abandon();
    }
    if (uploaded || abandoned) {
      slot.answered(this);
    }
  }

  @Override
  public void onFailure(IOException cause) {
    if (events != null) {
      events.close(false);
    } else if (endNanos != 0) {
      slot.answered(this);
    } else {
      slot.failed(this, cause);
    }
  }

  private static long headBytes(MessageHead head) {
    return START_LINE_BYTES + head.fieldBytes();
  }

  @Override
  public MessageHead head() {
    return request.head();
  }
}
