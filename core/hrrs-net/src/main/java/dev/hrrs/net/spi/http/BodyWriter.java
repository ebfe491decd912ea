package dev.hrrs.net.spi.http;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import java.nio.ByteBuffer;

/**
 * Writes a body that is in memory no faster than its stream takes it, so that it isn't held twice.
 */
public final class BodyWriter {

  private static final int SLICE_BYTES = 64 << 10;

  /**
   * So little is queued whether or not the stream takes more, and an error page needs no second
   * call.
   */
  private static final int TAIL_BYTES = 1 << 10;

  private final HttpStream stream;
  private final ByteBuffer body;
  private final Headers trailers;
  private boolean ended;

  public BodyWriter(HttpStream stream, Payload body, Headers trailers) {
    this.stream = stream;
    this.body = body.asByteBuffer();
    this.trailers = trailers;
  }

  /**
   * Call it after the head, and whenever the stream is writable. Returns whether all is written.
   */
  public boolean write() {
    while (body.hasRemaining() && (stream.isWritable() || body.remaining() <= TAIL_BYTES)) {
      int count = Math.min(body.remaining(), SLICE_BYTES);
      stream.writeBody(body.slice(body.position(), count));
      body.position(body.position() + count);
    }
    if (!body.hasRemaining() && !ended) {
      ended = true;
      stream.writeEnd(trailers);
    }
    stream.flush();
    return ended;
  }

  public boolean hasEnded() {
    return ended;
  }

  public int written() {
    return body.position();
  }
}
