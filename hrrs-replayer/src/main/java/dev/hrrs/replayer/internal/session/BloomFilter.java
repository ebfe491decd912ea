package dev.hrrs.replayer.internal.session;

import java.util.BitSet;

/**
 * A set of texts in 2 MB. It may take a text for a member that is none, one time in 500 at most,
 * and to stay that sure it forgets its older half after each quarter of a million texts.
 */
final class BloomFilter {
  private static final int BITS = 1 << 23;
  private static final int CAPACITY = 1 << 18;

  private BitSet newer = new BitSet();
  private BitSet older = new BitSet();
  private int count;

  void add(String text) {
    if (contains(newer, text)) {
      return;
    }
    if (++count > CAPACITY) {
      older = newer;
      newer = new BitSet();
      count = 1;
    }
    for (int probe = 0; probe < 3; probe++) {
      newer.set(bit(text, probe));
    }
  }

  boolean contains(String text) {
    return contains(newer, text) || contains(older, text);
  }

  private static boolean contains(BitSet bits, String text) {
    return bits.get(bit(text, 0)) && bits.get(bit(text, 1)) && bits.get(bit(text, 2));
  }

  private static int bit(String text, int probe) {
    long hash = (text.hashCode() * 3L + probe) * 0x9e3779b97f4a7c15L;
    return (int) (((hash ^ hash >>> 31) * 0xd6e8feb86659fd93L) >>> 40) & (BITS - 1);
  }

  void clear() {
    newer.clear();
    older.clear();
    count = 0;
  }
}
