package dev.hrrs.net.spi.message;

/**
 * Ends each message by a number in its head, which with an adjustment counts the bytes after that
 * number.
 */
final class LengthCutter implements Framing.Cutter {
  private final int offset;
  private final int size;
  private final boolean bigEndian;
  private final int adjustment;
  private final long limit;
  private int headRead;
  private long number;

  /** -1 while the head is read. */
  private long left = -1;

  LengthCutter(int offset, int size, boolean bigEndian, int adjustment, long limit) {
    this.offset = offset;
    this.size = size;
    this.bigEndian = bigEndian;
    this.adjustment = adjustment;
    this.limit = limit;
  }

  @Override
  public int endIn(byte[] bytes, int from, int to) throws OversizeException {
    int at = from;
    for (; headRead < offset + size; headRead++, at++) {
      if (at == to) {
        return -1;
      }
      if (headRead >= offset) {
        long next = bytes[at] & 0xff;
        number = bigEndian ? number << 8 | next : number | next << (8 * (headRead - offset));
      }
    }
    if (left < 0) {
      if (number < 0 || number > limit || number + adjustment < 0) {
        throw new OversizeException("a message", number, limit);
      }
      left = number + adjustment;
    }
    if (left > to - at) {
      left -= to - at;
      return -1;
    }
    at += (int) left;
    headRead = 0;
    number = 0;
    left = -1;
    return at;
  }
}
