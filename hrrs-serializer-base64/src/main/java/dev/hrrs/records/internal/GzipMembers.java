package dev.hrrs.records.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;

/**
 * Inflates joined gzip members (RFC 1952). The JDK's stream stops silently at a damaged header, and
 * on a slow pipe.
 */
final class GzipMembers extends CompressedParts {
  private static final int MAGIC_AND_METHOD = 0x1f8b08;
  private static final int HEADER_CRC = 2;
  private static final int EXTRA = 4;
  private static final int NAME = 8;
  private static final int COMMENT = 16;
  private static final int RESERVED = 0xe0;

  private enum State {
    BETWEEN_MEMBERS,
    IN_MEMBER,
    AFTER_DAMAGE
  }

  private final InputStream in;
  private final ByteBuffer input = ByteBuffer.allocate(16 << 10).limit(0);
  private final Inflater inflater = new Inflater(true);
  private final CRC32 crc = new CRC32();
  private State state = State.BETWEEN_MEMBERS;
  private long fetched;
  private long lastMemberEnd;
  private boolean torn;
  private boolean damageReported;

  GzipMembers(InputStream in) {
    this.in = in;
  }

  @Override
  public long lastPartEnd() {
    return lastMemberEnd;
  }

  @Override
  public boolean isTorn() {
    return torn;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    while (length > 0 && !torn) {
      try {
        if (state != State.IN_MEMBER && !readHeader()) {
          return -1;
        }
        int count = inflate(target, offset, length);
        if (count > 0) {
          damageReported = false;
          return count;
        }
      } catch (ZipException damage) {
        state = State.AFTER_DAMAGE;
        // The search for a member meets false starts, which are all part of the same damage.
        if (!damageReported) {
          damageReported = true;
          throw damage;
        }
      }
    }
    return length == 0 ? 0 : -1;
  }

  private int inflate(byte[] target, int offset, int length) throws IOException {
    if (inflater.finished()) {
      readTrailer();
      return 0;
    }
    inflater.setInput(input);
    long before = inflater.getBytesWritten();
    int count;
    try {
      count = inflater.inflate(target, offset, length);
    } catch (DataFormatException corrupt) {
      // Hand over what came out before the fault. The next call fails again, with nothing.
      count = (int) (inflater.getBytesWritten() - before);
      if (count == 0) {
        throw new ZipException("the gzip data is corrupt (" + corrupt.getMessage() + ")");
      }
    }
    crc.update(target, offset, count);
    if (count == 0 && !inflater.finished()) {
      requireInput();
    }
    return count;
  }

  private boolean readHeader() throws IOException {
    int window = 0;
    int seen = 0;
    while (window != MAGIC_AND_METHOD) {
      if ((seen == 0 || state == State.AFTER_DAMAGE) && !fill()) {
        return false;
      }
      window = (window << 8 | nextByte()) & 0xffffff;
      // Zeros between members are padding, which gzip ignores too.
      seen = window == 0 ? 0 : seen + 1;
      if (seen == 3 && window != MAGIC_AND_METHOD && state == State.BETWEEN_MEMBERS) {
        throw new ZipException("bytes that are not gzip follow the gzip data");
      }
    }
    int flags = nextByte();
    if ((flags & RESERVED) != 0) {
      throw new ZipException("a gzip header is corrupt");
    }
    skipBytes(6);
    skipBytes((flags & EXTRA) == 0 ? 0 : (int) littleEndian(2));
    for (int texts = Integer.bitCount(flags & (NAME | COMMENT)); texts > 0; ) {
      texts -= nextByte() == 0 ? 1 : 0;
    }
    skipBytes((flags & HEADER_CRC) == 0 ? 0 : 2);
    inflater.reset();
    crc.reset();
    state = State.IN_MEMBER;
    return true;
  }

  private void readTrailer() throws IOException {
    long expectedCrc = littleEndian(4);
    long expectedSize = littleEndian(4);
    if (expectedCrc != crc.getValue()
        || expectedSize != (inflater.getBytesWritten() & 0xffffffffL)) {
      throw new ZipException("a gzip checksum is wrong, so lines before this one may be altered");
    }
    lastMemberEnd = fetched - input.remaining();
    state = State.BETWEEN_MEMBERS;
  }

  private long littleEndian(int byteCount) throws IOException {
    long value = 0;
    for (int i = 0; i < byteCount; i++) {
      value |= (long) nextByte() << (8 * i);
    }
    return value;
  }

  private void skipBytes(int count) throws IOException {
    for (int i = 0; i < count; i++) {
      nextByte();
    }
  }

  private int nextByte() throws IOException {
    requireInput();
    return Byte.toUnsignedInt(input.get());
  }

  private void requireInput() throws IOException {
    if (!fill()) {
      torn = true;
      throw new ZipException("the gzip data is cut short");
    }
  }

  private boolean fill() throws IOException {
    if (!input.hasRemaining()) {
      int count = Math.max(0, in.read(input.array(), 0, input.capacity()));
      input.limit(count).position(0);
      fetched += count;
    }
    return input.hasRemaining();
  }

  @Override
  public void close() throws IOException {
    inflater.end();
    in.close();
  }
}
