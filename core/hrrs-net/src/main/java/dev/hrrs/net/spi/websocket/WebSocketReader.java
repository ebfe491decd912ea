package dev.hrrs.net.spi.websocket;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.message.OversizeException;
import java.io.ByteArrayOutputStream;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * Reads the frames of one direction into whole messages (RFC 6455), and inflates them (RFC 7692).
 */
final class WebSocketReader {
  static final int TEXT = 1;
  static final int BINARY = 2;
  static final int CLOSE = 8;
  static final int PING = 9;
  static final int PONG = 10;

  private static final long LONGEST_FRAME = 1 << 30;
  private static final int LONGEST_CONTROL = 125;

  /** What is not kept must still be inflated, for the messages that refer back to it. */
  private static final long MOST_INFLATED_UNKEPT = 64 << 20;

  private static final byte[] END_OF_BLOCK = {0, 0, -1, -1};

  /** Hears of data messages and control frames alike. */
  interface Listener {
    void onMessage(int opcode, Payload payload);
  }

  private final boolean deflates;
  private final Supplier<KeptBody> bodies;
  private final Listener listener;
  private final byte[] head = new byte[14];
  private int headSize;

  /** Of the frame's payload; -1 while its head is read. */
  private long left = -1;

  private int maskAt;
  private @Nullable ByteArrayOutputStream control;
  private @Nullable KeptBody message;
  private @Nullable Inflater inflater;
  private int messageOpcode;
  private boolean compressed;

  /** {@code upgrade} has the headers of the 101. */
  WebSocketReader(Headers upgrade, Supplier<KeptBody> bodies, Listener listener) {
    this.deflates =
        String.join(",", upgrade.all("Sec-WebSocket-Extensions"))
            .toLowerCase(Locale.ROOT)
            .contains("permessage-deflate");
    this.bodies = bodies;
    this.listener = listener;
  }

  static String methodOf(int opcode) {
    return opcode == TEXT ? "TEXT" : opcode == BINARY ? "BINARY" : "CLOSE";
  }

  void read(byte[] bytes, int from, int to) throws ProtocolException {
    for (int at = from; at < to; ) {
      if (left < 0) {
        head[headSize++] = bytes[at++];
        if (headSize >= 2 && headSize == 2 + lengthBytes() + (isMasked() ? 4 : 0)) {
          beginFrame();
        }
      } else {
        int count = (int) Math.min(left, to - at);
        take(bytes, at, count);
        at += count;
        left -= count;
      }
      if (left == 0) {
        endFrame();
      }
    }
  }

  private boolean isMasked() {
    return head[1] < 0;
  }

  private int lengthBytes() {
    return (head[1] & 0x7f) == 127 ? 8 : (head[1] & 0x7f) == 126 ? 2 : 0;
  }

  private void beginFrame() throws ProtocolException {
    long length = lengthBytes() == 0 ? head[1] & 0x7f : 0;
    for (int i = 0; i < lengthBytes(); i++) {
      length = length << 8 | (head[2 + i] & 0xff);
    }
    if (length < 0 || length > LONGEST_FRAME) {
      throw new OversizeException("a WebSocket frame", length, LONGEST_FRAME);
    }
    int opcode = head[0] & 0xf;
    boolean starts = opcode == TEXT || opcode == BINARY;
    if ((head[0] & (deflates && starts ? 0x30 : 0x70)) != 0) {
      throw new ProtocolException("a WebSocket frame uses an unknown extension");
    }
    if (opcode >= CLOSE && opcode <= PONG && length <= LONGEST_CONTROL && head[0] < 0) {
      control = new ByteArrayOutputStream((int) length);
    } else if (starts && message == null) {
      message = bodies.get();
      messageOpcode = opcode;
      compressed = (head[0] & 0x40) != 0;
    } else if (opcode != 0 || message == null) {
      throw new ProtocolException("a WebSocket frame is invalid, or out of place");
    }
    left = length;
    maskAt = 0;
  }

  private void take(byte[] bytes, int from, int count) throws ProtocolException {
    ByteBuffer plain = ByteBuffer.wrap(bytes, from, count);
    if (isMasked()) {
      byte[] unmasked = new byte[count];
      for (int i = 0; i < count; i++) {
        unmasked[i] = (byte) (bytes[from + i] ^ head[headSize - 4 + (maskAt++ & 3)]);
      }
      plain = ByteBuffer.wrap(unmasked);
    }
    if (control != null) {
      control.write(plain.array(), plain.position(), count);
    } else if (compressed) {
      inflate(plain);
    } else {
      requireNonNull(message).append(plain);
    }
  }

  private void inflate(ByteBuffer input) throws ProtocolException {
    KeptBody into = requireNonNull(message);
    inflater = inflater == null ? new Inflater(true) : inflater;
    inflater.setInput(input);
    byte[] piece = new byte[4096];
    try {
      for (int count; (count = inflater.inflate(piece)) > 0 || inflater.finished(); ) {
        into.append(ByteBuffer.wrap(piece, 0, count));
        // A sender may end its stream at any block, and begin another (RFC 7692, section 7.2.3.4).

        if (inflater.finished()) {
          inflater.reset();
          inflater.setInput(input);
        }
        if (into.seen() - into.soFar().remaining() > MOST_INFLATED_UNKEPT) {
          throw new ProtocolException("a WebSocket message inflates to far over max-payload-size");
        }
      }
    } catch (DataFormatException damaged) {
      throw new ProtocolException("a WebSocket message cannot be inflated");
    }
  }

  private void endFrame() throws ProtocolException {
    left = -1;
    headSize = 0;
    ByteArrayOutputStream ended = control;
    control = null;
    if (ended != null) {
      listener.onMessage(head[0] & 0xf, Payload.adopt(ended.toByteArray()));
    } else if (head[0] < 0) {
      if (compressed) {
        inflate(ByteBuffer.wrap(END_OF_BLOCK));
      }
      Payload payload = requireNonNull(message).release();
      message = null;
      listener.onMessage(messageOpcode, payload);
    }
  }

  /** Passes on the start of a message that did not end, as cut. */
  void end() {
    KeptBody begun = message;
    message = null;
    if (inflater != null) {
      inflater.end();
      inflater = null;
    }
    if (begun != null) {
      Payload start = begun.release();
      listener.onMessage(messageOpcode, start.withState(Payload.State.CUT, start.missingBytes()));
    }
  }

  long footprint() {
    return (inflater == null ? 0 : 40L << 10) + (message == null ? 0 : message.soFar().remaining());
  }
}
