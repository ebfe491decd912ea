package dev.hrrs.streams.spi;

import dev.hrrs.api.Header;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Headers by the bytes that they were read from. Most recur in message after message, and one
 * object for all spares their decoding and stays in every processor's cache. Entries are immutable,
 * so threads may race for a slot.
 */
public final class RecentHeaders {

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int SLOT_BITS = 10;
  private static final int LONGEST = 512;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared, and never leaves this class.
  private record Entry(byte[] spelling, Header header) {}

  private final @Nullable Entry[] entries = new Entry[1 << SLOT_BITS];

  /** A header is kept only at its second coming, so that those that never recur push none out. */
  private final int[] lastMissed = new int[1 << SLOT_BITS];

  /** 0 for one that is never kept. */
  public static int hash(byte[] bytes, int from, int to) {
    if (to - from < Long.BYTES || to - from > LONGEST) {
      return 0;
    }
    long hash = (long) LONGS.get(bytes, to - Long.BYTES) + (to - from);
    for (int i = from; i < to - Long.BYTES; i += Long.BYTES) {
      hash = Long.rotateLeft(hash * 0x9e3779b97f4a7c15L, 29) ^ (long) LONGS.get(bytes, i);
    }
    return (int) ((hash * 0x9e3779b97f4a7c15L) >>> 32) | 1;
  }

  public @Nullable Header find(int hash, byte[] bytes, int from, int to) {
    Entry known = entries[hash >>> (32 - SLOT_BITS)];
    return known != null && Arrays.equals(known.spelling, 0, known.spelling.length, bytes, from, to)
        ? known.header
        : null;
  }

  /** For one that was not found. */
  public Header offer(int hash, byte[] bytes, int from, int to, Header header) {
    int slot = hash >>> (32 - SLOT_BITS);
    if (hash != 0 && lastMissed[slot] == hash) {
      entries[slot] = new Entry(Arrays.copyOfRange(bytes, from, to), header);
    }
    lastMissed[slot] = hash;
    return header;
  }
}
