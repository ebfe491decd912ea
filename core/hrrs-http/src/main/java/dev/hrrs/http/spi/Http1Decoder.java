package dev.hrrs.http.spi;

import dev.hrrs.api.Headers;
import dev.hrrs.http.internal.BodyReader;
import java.net.ProtocolException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads the messages of one direction of a live connection, from bytes that may be split anywhere.
 * Unlike a capture it never searches for the next message, and a request must have only one
 * reading.
 */
public final class Http1Decoder {

  public static final int MAX_HEAD_BYTES = 256 << 10;

  private static final byte[] NONE = new byte[0];

  /** Hears the parts of a message. */
  public interface Listener {

    /** Returns the length of the body, as {@link Http1Framing#bodyLength} gives it. */
    long onHead(MessageHead head) throws ProtocolException;

    void onBody(byte[] bytes, int from, int to);
  }

  private final boolean requests;
  private final Listener listener;
  private byte[] held = NONE;
  private int heldSize;
  private @Nullable BodyReader body;
  private @Nullable Headers trailers;

  public Http1Decoder(boolean requests, Listener listener) {
    this.requests = requests;
    this.listener = listener;
  }

  /** Reads a head, or some of a body. Returns how far it read. */
  public int read(byte[] bytes, int from, int to) throws ProtocolException {
    BodyReader reading = body;
    if (reading == null) {
      return readHead(bytes, from, to);
    }
    int at = reading.read(bytes, from, to);
    if (reading.isBroken()) {
      throw new ProtocolException("the body's chunks are malformed");
    }
    if (reading.isOver()) {
      trailers = reading.trailers();
      body = null;
    }
    return at;
  }

  /** The trailers of a message that the last read has ended, once; otherwise null. */
  public @Nullable Headers takeEnd() {
    Headers ended = trailers;
    trailers = null;
    return ended;
  }

  /** The bytes of a head that is not whole yet. */
  public int heldBytes() {
    return heldSize;
  }

  private int readHead(byte[] bytes, int from, int to) throws ProtocolException {
    if (heldSize == 0 && (bytes[from] == '\r' || bytes[from] == '\n')) {
      return from + 1;
    }
    int end = heldSize == 0 ? MessageHead.end(bytes, from, to) : -1;
    if (end > 0) {
      begin(bytes, from, end);
      return end;
    }
    int known = heldSize;
    heldSize += to - from;
    held = heldSize > held.length ? Arrays.copyOf(held, Math.max(heldSize, 2 * known)) : held;
    System.arraycopy(bytes, from, held, known, to - from);
    end = MessageHead.end(held, Math.max(0, known - 4), heldSize);
    if ((end < 0 ? heldSize : end) > MAX_HEAD_BYTES) {
      throw new ProtocolException("the head is over 256 KiB");
    }
    if (end < 0) {
      // Another protocol may never send the empty line.
      if (requests ? held[0] <= ' ' : !mayStartResponse()) {
        throw invalid();
      }
      return to;
    }
    byte[] whole = held;
    held = NONE;
    heldSize = 0;
    begin(whole, 0, end);
    return from + end - known;
  }

  private boolean mayStartResponse() {
    for (int i = 0; i < Math.min(heldSize, 5); i++) {
      if (held[i] != "HTTP/".charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private void begin(byte[] bytes, int from, int to) throws ProtocolException {
    MessageHead head =
        requests && !isTidy(bytes, from, to) ? null : MessageHead.parse(bytes, from, to);
    if (head == null
        || head.isRequest() != requests
        || !head.protocol().startsWith("HTTP/1.")
        || (requests ? head.target().indexOf(' ') >= 0 : head.status() < 100)) {
      throw invalid();
    }
    long length = listener.onHead(head);
    if (length == 0) {
      trailers = Headers.EMPTY;
    } else {
      body = new BodyReader(length, listener::onBody);
    }
  }

  private static ProtocolException invalid() {
    return new ProtocolException("the head is not valid HTTP/1");
  }

  /** No bare CR or LF, no folded line, and no space in a field's name. */
  private static boolean isTidy(byte[] bytes, int from, int to) {
    boolean inName = false;
    for (int i = from; i < to - 2; i++) {
      byte c = bytes[i];
      if (c == 0 || (c == '\r') != (bytes[i + 1] == '\n') || (inName && c <= ' ')) {
        return false;
      }
      inName = c == '\n' || (inName && c != ':');
    }
    return bytes[to - 2] == '\r';
  }
}
