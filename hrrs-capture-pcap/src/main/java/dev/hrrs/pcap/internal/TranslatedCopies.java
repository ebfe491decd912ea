package dev.hrrs.pcap.internal;

import java.util.function.Predicate;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Notices a segment that was captured before and after address translation. Translation changes
 * addresses and ports, and leaves the sequence numbers and the bytes.
 */
final class TranslatedCopies {

  /** A copy follows within microseconds, so a small table that forgets by overwriting will do. */
  private static final int SLOT_BITS = 12;

  private static final long WINDOW_MICROS = 1_000_000;

  /** Where a segment was seen first. */
  static final class Sighting {

    ConnectionTable.@Nullable Key key;
    int side;
    long micros;
    private long numbers;
    private int checksum;

    private int optionsChecksum;
    private int hopLimit;
  }

  private final Sighting[] slots = new Sighting[1 << SLOT_BITS];
  private final CRC32C crc = new CRC32C();

  /**
   * The same segment under another key, or else null, and then this one is remembered. {@code
   * isAdjacent} says whether nothing else has happened on either connection.
   */
  @Nullable Sighting original(
      TcpSegment segment, ConnectionTable.Key key, int side, Predicate<Sighting> isAdjacent) {
    long numbers = ((long) segment.sequence << 32) | Integer.toUnsignedLong(segment.acknowledged);
    int slot = (int) ((numbers * 0x9e3779b97f4a7c15L) >>> (64 - SLOT_BITS));
    Sighting seen = slots[slot] == null ? new Sighting() : slots[slot];
    slots[slot] = seen;
    int checksum = checksum(segment.bytes, segment.start, segment.end);
    int options = checksum(segment.bytes, segment.optionsStart, segment.start);
    ConnectionTable.Key other = seen.key;
    if (other != null
        && seen.numbers == numbers
        && seen.checksum == checksum
        && Math.abs(segment.micros - seen.micros) < WINDOW_MICROS
        && !other.equals(key)) {
      // Packet generators give all their connections the same numbers, so more must agree. The
      // options hold the sender's clock, and the higher port is the client's.
      boolean forwarded = seen.hopLimit != segment.hopLimit && options == seen.optionsChecksum;
      boolean samePort = other.secondPort() == key.secondPort();
      boolean sameClient = other.second().equals(key.second());
      boolean bothEndsDiffer = !sameClient && !other.first().equals(key.first());
      if (forwarded
          || (samePort && sameClient)
          || ((samePort || bothEndsDiffer) && isAdjacent.test(seen))) {
        return seen;
      }
    }
    seen.key = key;
    seen.side = side;
    seen.numbers = numbers;
    seen.checksum = checksum;
    seen.micros = segment.micros;
    seen.optionsChecksum = options;
    seen.hopLimit = segment.hopLimit;
    return null;
  }

  private int checksum(byte[] bytes, int from, int to) {
    crc.reset();
    crc.update(bytes, from, to - from);
    return (int) crc.getValue();
  }
}
