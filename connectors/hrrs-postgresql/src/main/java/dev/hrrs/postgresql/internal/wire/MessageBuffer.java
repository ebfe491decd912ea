package dev.hrrs.postgresql.internal.wire;

import dev.hrrs.api.Payload;
import dev.hrrs.net.spi.message.OversizeException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Holds bytes until they make whole messages. */
public final class MessageBuffer {
  private static final byte[] NONE = new byte[0];

  private final boolean ofClient;
  private byte[] bytes = NONE;
  private int from;
  private int to;

  public MessageBuffer(boolean ofClient) {
    this.ofClient = ofClient;
  }

  public void add(byte[] more, int start, int end) {
    if (to + end - start > bytes.length) {
      // Messages that were taken still use the old array.

      bytes = Arrays.copyOfRange(bytes, from, from + Math.max(2 * size(), size() + end - start));
      to -= from;
      from = 0;
    }
    System.arraycopy(more, start, bytes, to, end - start);
    to += end - start;
  }

  public int size() {
    return to - from;
  }

  /** The next byte, or -1. */
  public int peek() {
    return size() == 0 ? -1 : bytes[from] & 0xff;
  }

  /**
   * Null if the next message is not whole. One that is over the limit is refused as soon as its
   * head is there.
   */
  public @Nullable PgMessage take(int limit) throws ProtocolException {
    if (size() < PgMessage.HEAD_BYTES) {
      return null;
    }
    int size = MessageCutter.sizeOf(bytes, from, ofClient);
    if (size > limit) {
      throw new OversizeException("a PostgreSQL message", size, limit);
    }
    if (size > size()) {
      return null;
    }
    PgMessage message = new PgMessage(bytes, from, from + size);
    skip(size);
    return message;
  }

  /** The same for a connection's first packets, which have no type. */
  public @Nullable Startup takeStartup() throws ProtocolException {
    if (size() < 4) {
      return null;
    }
    int size = ByteBuffer.wrap(bytes).getInt(from);
    if (size < 8 || size > Startup.LONGEST) {
      throw new OversizeException(
          "a PostgreSQL startup packet", Integer.toUnsignedLong(size), Startup.LONGEST);
    }
    if (size > size()) {
      return null;
    }
    Payload packet = Payload.adopt(Arrays.copyOfRange(bytes, from, from + size));
    skip(size);
    return Startup.parse(packet);
  }

  public byte[] takeRest() {
    byte[] rest = Arrays.copyOfRange(bytes, from, to);
    skip(rest.length);
    return rest;
  }

  private void skip(int count) {
    from += count;
    if (from == to) {
      bytes = NONE;
      from = 0;
      to = 0;
    }
  }
}
