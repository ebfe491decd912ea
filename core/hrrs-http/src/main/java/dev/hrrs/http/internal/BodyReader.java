package dev.hrrs.http.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.streams.spi.HeapEstimate;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Takes the framing off one HTTP/1 body, which may come split at any byte and with holes. */
public final class BodyReader {
  public static final long CHUNKED = -1;
  public static final long UNTIL_CLOSE = -2;
  private static final int MAX_LINE_BYTES = 64 << 10;

  /** Takes a body's bytes as they come. */
  @FunctionalInterface
  public interface Sink {
    void accept(byte[] bytes, int from, int to);
  }

  private enum State {
    COUNTED,
    OPEN,
    CHUNK_SIZE,
    CHUNK_DATA,
    CHUNK_END,
    TRAILERS,
    DONE,
    BROKEN
  }

  private final BodyBuffer body;
  private BodyBuffer line = new BodyBuffer(MAX_LINE_BYTES);
  private Headers trailers = Headers.EMPTY;

  private @Nullable Sink sink;

  private State state;
  private long left;

  public BodyReader(long length, int limit) {
    body = new BodyBuffer(limit);
    left = Math.max(0, length);
    state =
        length == CHUNKED
            ? State.CHUNK_SIZE
            : length == UNTIL_CLOSE ? State.OPEN : length == 0 ? State.DONE : State.COUNTED;
  }

  /** Passes the body on, and keeps none of it. */
  public BodyReader(long length, Sink sink) {
    this(length, 0);
    this.sink = sink;
  }

  public boolean isOver() {
    return state == State.DONE || state == State.BROKEN;
  }

  /** Whether it is unknown where the next message starts. */
  public boolean isBroken() {
    return state == State.BROKEN;
  }

  /** Returns how far it read. */
  public int read(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && !isOver()) {
      if (state == State.COUNTED || state == State.CHUNK_DATA || state == State.OPEN) {
        int count = state == State.OPEN ? to - at : (int) Math.min(left, to - at);
        body.append(bytes, at, count);
        if (sink != null) {
          sink.accept(bytes, at, at + count);
        }
        advance(count);
        at += count;
        continue;
      }
      int end = MessageHead.indexOf(bytes, '\n', at, to);
      line.append(bytes, at, end - at);
      at = Math.min(to, end + 1);
      if (end < to) {
        endLine();
      }
    }
    return at;
  }

  private void advance(long count) {
    left -= state == State.OPEN ? 0 : count;
    state =
        state == State.OPEN || left > 0
            ? state
            : state == State.COUNTED ? State.DONE : State.CHUNK_END;
  }

  private void endLine() {
    byte[] bytes = line.toPayload().bytes();
    line = new BodyBuffer(MAX_LINE_BYTES);
    String text = new String(bytes, ISO_8859_1).strip();
    if (state == State.CHUNK_SIZE) {
      String size = text.indexOf(';') < 0 ? text : text.substring(0, text.indexOf(';')).strip();
      if (size.isEmpty() || size.length() > 15 || !size.chars().allMatch(HexFormat::isHexDigit)) {
        breakOff();
        return;
      }
      left = Long.parseLong(size, 16);
      state = left == 0 ? State.TRAILERS : State.CHUNK_DATA;
    } else if (text.isEmpty()) {
      state = state == State.TRAILERS ? State.DONE : State.CHUNK_SIZE;
    } else if (state == State.TRAILERS && HeapEstimate.of(trailers) < MAX_LINE_BYTES) {
      for (Header field : MessageHead.fields(bytes, 0, bytes.length)) {
        trailers = trailers.plus(field.name(), field.value());
      }
    } else {
      breakOff();
    }
  }

  /** Some bytes will never come. */
  void skip(long count) {
    if (state == State.OPEN
        || ((state == State.COUNTED || state == State.CHUNK_DATA) && count <= left)) {
      body.lose(count);
      advance(count);
    } else {
      breakOff();
    }
  }

  /**
   * No more bytes will come. {@code closed} says that the sender ended the stream in good order.
   */
  public void end(boolean closed) {
    if ((state == State.OPEN && closed) || state == State.TRAILERS) {
      state = State.DONE;
    } else if (!isOver()) {
      breakOff();
    }
  }

  private void breakOff() {
    body.lose(left);
    left = 0;
    state = State.BROKEN;
  }

  int footprint() {
    return body.footprint() + line.footprint();
  }

  public Payload payload() {
    return body.toPayload();
  }

  public Headers trailers() {
    return trailers;
  }
}
