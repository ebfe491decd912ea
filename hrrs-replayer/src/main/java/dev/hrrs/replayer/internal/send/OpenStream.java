package dev.hrrs.replayer.internal.send;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.tree.EventStreams;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.KeptBody;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An event stream whose call has ended at its head. It has left its slot, so that it holds up no
 * other call, and stays open for as long as the recorded one did.
 */
final class OpenStream {
  /** After its last expected event, a stream that is about to end gets the time to. */
  private static final long LINGER_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** How many are waited for where the recording doesn't say. */
  private static final int FIRST_EVENTS = 3;

  private static final int MAX_EVENT_BYTES = 1 << 20;
  private static final int MAX_CODED_BYTES = 32 << 10;

  private final Call call;
  private final HttpStream wire;
  private final @Nullable KeptBody kept;
  private final Consumer<OpenStream> onClosed;
  private final EventStreams.Scanner scanner = new EventStreams.Scanner();
  private final ByteArrayOutputStream event = new ByteArrayOutputStream(0);
  private final ByteArrayOutputStream coded = new ByteArrayOutputStream(0);

  private final long giveUpNanos;
  private final int recordedEvents;
  private final boolean recordedWhole;
  private long closeNanos;
  private boolean closed;
  private boolean runIsOver;
  private int events;
  private int bytes;
  private int bytesOfRecordedEvents;

  OpenStream(
      Call call,
      HttpStream wire,
      @Nullable KeptBody kept,
      long timeoutNanos,
      Consumer<OpenStream> onClosed) {
    this.call = call;
    this.wire = wire;
    this.kept = kept;
    this.onClosed = onClosed;
    RecordedResponse recorded = call.record().response();
    Duration duration = recorded == null ? null : recorded.duration();
    recordedEvents =
        recorded == null
            ? 0
            : EventStreams.ends(
                    new String(
                        ContentCodings.decodeStart(
                            recorded.headers(), recorded.payload(), Integer.MAX_VALUE),
                        ISO_8859_1))
                .size();
    recordedWhole = recorded != null && recorded.payload().isComplete();
    closeNanos =
        Math.max(
            call.measured.endNanos + LINGER_NANOS,
            call.measured.sentNanos
                + (duration == null ? 0 : TimeUnit.NANOSECONDS.convert(duration)));
    giveUpNanos = call.measured.sentNanos + timeoutNanos;
  }

  long footprint() {
    return call.requestFootprint();
  }

  /** On the I/O thread. */
  void consume(ByteBuffer more) {
    Headers headers = requireNonNull(call.live).headers();
    if (!ContentCodings.isCoded(headers)) {
      scan(more);
    } else if (coded.size() < MAX_CODED_BYTES) {
      // The decoders can't wait for more input, so the start of the stream is decoded anew.
      byte[] piece = new byte[more.remaining()];
      more.duplicate().get(piece);
      coded.writeBytes(piece);
      byte[] plain =
          ContentCodings.decodeStart(headers, Payload.adopt(coded.toByteArray()), MAX_EVENT_BYTES);
      scan(ByteBuffer.wrap(plain).position(Math.min(bytes, plain.length)));
    }
  }

  private void scan(ByteBuffer more) {
    Call.EventListener listener = call.eventListener();
    boolean listens = listener != null && listener.wantsMore();
    for (int i = more.position(); i < more.limit(); i++) {
      bytes++;
      if (listens && event.size() < MAX_EVENT_BYTES) {
        event.write(more.get(i));
      }
      if (scanner.endsEvent((char) (more.get(i) & 0xff))) {
        countEvent();
        if (listener != null && listens) {
          listener.event(event.toString(UTF_8));
          event.reset();
        }
      }
    }
  }

  private synchronized void countEvent() {
    if (++events == recordedEvents) {
      bytesOfRecordedEvents = bytes;
      closeNanos = Math.max(closeNanos, System.nanoTime() + LINGER_NANOS);
    }
  }

  /** The run has nothing else left to do, and ends by then. */
  synchronized void endBy(long nanos) {
    runIsOver = true;
    closeNanos = Math.min(closeNanos, nanos);
  }

  void closeIfDue(long nowNanos) {
    Call.EventListener listener = call.eventListener();
    if (isDue(nowNanos, listener != null && listener.wantsMore())) {
      closeSoon();
    }
  }

  /** A slower target gets until the timeout for the events that something depends on. */
  private synchronized boolean isDue(long nowNanos, boolean listenerWaits) {
    boolean behind = events < (call.record().response() == null ? FIRST_EVENTS : recordedEvents);
    boolean needed =
        call.isCompared()
            ? behind
            : (behind && recordedWhole && (!runIsOver || !call.record().method().equals("GET")))
                || (listenerWaits && !runIsOver);
    return nowNanos - closeNanos >= 0 && (!needed || nowNanos - giveUpNanos >= 0);
  }

  /** Any thread may call it. */
  void closeSoon() {
    wire.connection().loop().execute(() -> close(false));
  }

  /** On the I/O thread. {@code ended} if the target ended it. */
  void close(boolean ended) {
    if (closed) {
      return;
    }
    closed = true;
    wire.abort();
    call.endStream(kept == null ? null : body(kept.release(), ended));
    onClosed.accept(this);
  }

  /** Streams that were closed at slightly different moments are compared by the same events. */
  private synchronized Payload body(Payload received, boolean ended) {
    if (ended || !received.isComplete()) {
      return received;
    }
    if (!call.isCompared() || recordedEvents == 0 || events == 0 || coded.size() > 0) {
      return call.isCompared() && recordedEvents > 0 && bytes == 0
          ? received
          : received.withState(Payload.State.CUT, 0);
    }
    if (events < recordedEvents) {
      return received;
    }
    byte[] all = received.bytes();
    int end = Math.min(bytesOfRecordedEvents, all.length);
    return Payload.adopt(
        Arrays.copyOf(
            all, end < all.length && all[end - 1] == '\r' && all[end] == '\n' ? end + 1 : end));
  }
}
