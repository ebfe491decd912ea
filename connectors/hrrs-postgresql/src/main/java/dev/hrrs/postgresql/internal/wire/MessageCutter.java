package dev.hrrs.postgresql.internal.wire;

import dev.hrrs.net.spi.message.OversizeException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;

/** Follows the messages of one direction as they stream by, and holds none of them. */
public final class MessageCutter {
  private static final String OF_CLIENT = "QPBDECHSFdcfXp";
  private static final String OF_SERVER = "RSKZTDCIEN123tnsGHWdcAVv";

  /** The server's own limits. */
  private static final int LONGEST = (1 << 30) - 1;

  private static final int LONGEST_SMALL = 10_000;

  /** Hears each message's bytes, its head among them, between its start and its end. */
  public interface Listener {
    void onStart(char type) throws ProtocolException;

    void onBytes(byte[] bytes, int from, int to);

    void onEnd(char type) throws ProtocolException;
  }

  private final boolean ofClient;
  private final Listener listener;
  private final byte[] head = new byte[PgMessage.HEAD_BYTES];
  private int headSize;
  private int left;

  public MessageCutter(boolean ofClient, Listener listener) {
    this.ofClient = ofClient;
    this.listener = listener;
  }

  /** The size of the message that has this head. */
  static int sizeOf(byte[] bytes, int at, boolean ofClient) throws ProtocolException {
    char type = (char) (bytes[at] & 0xff);
    int length = ByteBuffer.wrap(bytes).getInt(at + 1);
    int limit = (ofClient ? "DECHScfX" : "ZKI123nscv").indexOf(type) >= 0 ? LONGEST_SMALL : LONGEST;
    if ((ofClient ? OF_CLIENT : OF_SERVER).indexOf(type) < 0) {
      throw new ProtocolException("it is not PostgreSQL's protocol");
    }
    if (length < 4 || length > limit) {
      throw new OversizeException("a PostgreSQL message", Integer.toUnsignedLong(length), limit);
    }
    return 1 + length;
  }

  public boolean isBetweenMessages() {
    return headSize == 0;
  }

  public void read(byte[] bytes, int from, int to) throws ProtocolException {
    for (int at = from; at < to; ) {
      if (headSize < head.length) {
        int earlier = headSize;
        int count = Math.min(head.length - earlier, to - at);
        System.arraycopy(bytes, at, head, earlier, count);
        headSize += count;
        if (headSize < head.length) {
          return;
        }
        left = sizeOf(head, 0, ofClient) - earlier;
        listener.onStart((char) head[0]);
        if (earlier > 0) {
          listener.onBytes(head, 0, earlier);
        }
      }
      int count = Math.min(left, to - at);
      listener.onBytes(bytes, at, at + count);
      at += count;
      left -= count;
      if (left == 0) {
        headSize = 0;
        listener.onEnd((char) head[0]);
      }
    }
  }
}
