package dev.hrrs.rules.internal.redact;

import java.util.Arrays;

/**
 * Recognizes the secrets that were seen before, wherever they stand. It holds their hashes and no
 * text, and forgets the older half when it is full. Any thread may use it.
 */
public final class KnownSecrets {
  static final int SHORTEST = 6;

  /** What is known about a value. */
  enum Fact {
    /**
     * A start of a secret, of 6, 12, 24… characters. A search goes on only as far as these lead.
     */
    PREFIX,
    /** It is replaced also inside a word. */
    DISTINCTIVE,
    /** It is replaced where no letter or digit touches it. */
    WORD,
    /** The user of Basic credentials. */
    USER,
    VERIFIER,
    CHALLENGE
  }

  private static final long MULTIPLIER = 0x9e3779b97f4a7c15L;
  private static final int FOLDED_WORDS = 2048;
  private static final int BITS_PER_CHARACTER = 10;
  private static final long WINDOW = (1L << (SHORTEST * BITS_PER_CHARACTER)) - 1;

  /** A set of hashes that only grows. A reader may miss one that is being added. */
  private static final class Table {
    final long[] slots;

    /** One bit for each first {@link #SHORTEST} characters, which spares most probes. */
    final long[] starts;

    /** The same bits, folded until they stay in the processor's nearest cache. */
    final long[] foldedStarts;

    int size;

    Table(int capacity, long[] starts, long[] foldedStarts) {
      this.foldedStarts = foldedStarts;
      this.slots = new long[capacity];
      this.starts = starts;
    }

    int slotOf(long key) {
      int slot = (int) (key >>> 32) & (slots.length - 1);
      while (slots[slot] != 0 && slots[slot] != key) {
        slot = (slot + 1) & (slots.length - 1);
      }
      return slot;
    }

    boolean has(long key) {
      return slots[slotOf(key)] == key;
    }

    boolean mayStart(int bit) {
      return (foldedStarts[(bit >>> 6) & (FOLDED_WORDS - 1)] >>> bit & 1) != 0
          && (starts[(bit >>> 6) & (starts.length - 1)] >>> bit & 1) != 0;
    }
  }

  /**
   * Roughly which texts one thread has searched, so that it knows when a new secret cannot have
   * been among them.
   */
  static final class Searched {
    private final long[] starts = new long[256];

    void clear() {
      Arrays.fill(starts, 0);
    }

    private void add(int bit) {
      starts[(bit >>> 6) & 255] |= 1L << bit;
    }

    boolean mayHold(String secret) {
      long window = 0;
      for (int i = 0; i < SHORTEST; i++) {
        window = slide(window, secret.charAt(i));
      }
      int bit = bitOf(window);
      return (starts[(bit >>> 6) & 255] >>> bit & 1) != 0;
    }
  }

  private final int maxCapacity;
  private volatile Table recent;
  private volatile Table older = new Table(1, new long[1], new long[FOLDED_WORDS]);
  private volatile boolean hasForgotten;
  private volatile boolean hasUsers;

  public KnownSecrets(long maxBytes) {
    maxCapacity = Integer.highestOneBit((int) Math.max(1024, Math.min(1 << 26, maxBytes / 18)));
    recent = newTable();
  }

  private Table newTable() {
    return new Table(1024, new long[Math.min(1 << 16, maxCapacity / 16)], new long[FOLDED_WORDS]);
  }

  boolean hasForgotten() {
    return hasForgotten;
  }

  boolean hasUsers() {
    return hasUsers;
  }

  /** Returns whether it is new. */
  boolean add(String value, Fact fact) {
    long key = key(hash(value), fact);
    if (recent.has(key)) {
      return false;
    }
    boolean known = older.has(key);
    synchronized (this) {
      makeRoom();
      hasUsers |= fact == Fact.USER;
      if (fact == Fact.DISTINCTIVE || fact == Fact.WORD) {
        addPrefixes(value);
      }
      put(recent, key);
    }
    return !known;
  }

  private void addPrefixes(String value) {
    long hash = 0;
    long window = 0;
    for (int i = 0, step = SHORTEST; i < value.length(); i++) {
      hash = extend(hash, value.charAt(i));
      window = i < SHORTEST ? slide(window, value.charAt(i)) : window;
      if (i + 1 == step) {
        put(recent, key(hash, Fact.PREFIX));
        step *= 2;
      }
    }
    int bit = bitOf(window);
    recent.starts[(bit >>> 6) & (recent.starts.length - 1)] |= 1L << bit;
    recent.foldedStarts[(bit >>> 6) & (FOLDED_WORDS - 1)] |= 1L << bit;
  }

  private void makeRoom() {
    Table full = recent;
    if (full.size < full.slots.length / 8 * 5) {
      return;
    }
    if (full.slots.length == maxCapacity) {
      hasForgotten |= older.size > 0;
      older = full;
      recent = newTable();
      return;
    }
    Table larger = new Table(2 * full.slots.length, full.starts, full.foldedStarts);
    for (long key : full.slots) {
      if (key != 0) {
        put(larger, key);
      }
    }
    recent = larger;
  }

  private static void put(Table table, long key) {
    int slot = table.slotOf(key);
    table.size += table.slots[slot] == 0 ? 1 : 0;
    table.slots[slot] = key;
  }

  boolean is(String value, Fact fact) {
    return has(hash(value), fact);
  }

  private boolean has(long hash, Fact fact) {
    long key = key(hash, fact);
    return recent.has(key) || older.has(key);
  }

  /** Reports each copy in this range; of several that start together, the longest. */
  void find(
      String text,
      int from,
      int to,
      boolean alsoWords,
      Searched searched,
      SecretShapes.Listener listener) {
    Table first = recent;
    Table second = older;
    boolean hasOlder = second.size > 0;
    // Text that keeps repeating the start of a long secret may not cost more than a few readings.
    long budget = 32L * (to - from) + 4096;
    long window = 0;
    for (int i = from, next = from; i < to; i++) {
      window = slide(window, text.charAt(i));
      int start = i + 1 - SHORTEST;
      int bit = bitOf(window);
      searched.add(bit);
      if (start >= next && (first.mayStart(bit) || (hasOlder && second.mayStart(bit)))) {
        int end = endOfCopy(text, start, to, alsoWords);
        if (end > 0) {
          listener.found("copies of secrets", start, end);
          next = end;
        } else if ((budget -= -end - start) < 0) {
          next = start + (-end - start) / 4;
        }
      }
    }
  }

  /** If there is none, the negative of how far it read. */
  private int endOfCopy(String text, int start, int to, boolean alsoWords) {
    boolean startsWord =
        start == 0
            || !Character.isLetterOrDigit(text.charAt(start - 1))
            || (start > 1 && text.charAt(start - 2) == '\\');
    long hash = 0;
    int found = 0;
    int end = start;
    for (int step = SHORTEST; end < to; ) {
      hash = extend(hash, text.charAt(end++));
      if (end - start == step) {
        if (!has(hash, Fact.PREFIX)) {
          break;
        }
        step *= 2;
      }
      if (step > SHORTEST
          && (has(hash, Fact.DISTINCTIVE)
              || (alsoWords
                  && startsWord
                  && (end == text.length() || !Character.isLetterOrDigit(text.charAt(end)))
                  && has(hash, Fact.WORD)))) {
        found = end;
      }
    }
    return found > 0 ? found : -end;
  }

  private static long hash(String value) {
    long hash = 0;
    for (int i = 0; i < value.length(); i++) {
      hash = extend(hash, value.charAt(i));
    }
    return hash;
  }

  private static long extend(long hash, char c) {
    long mixed = (hash + fold(c) + 1) * MULTIPLIER;
    return mixed ^ (mixed >>> 29);
  }

  private static long slide(long window, char c) {
    return ((window << BITS_PER_CHARACTER) | (fold(c) & 1023)) & WINDOW;
  }

  /** An unescaped plus in a query is read as a space. */
  private static int fold(char c) {
    return c == ' ' ? '+' : c;
  }

  private static int bitOf(long window) {
    return (int) ((window * MULTIPLIER) >>> 36);
  }

  @SuppressWarnings("EnumOrdinal") // The keys never leave the process.
  private static long key(long hash, Fact fact) {
    return ((hash + fact.ordinal()) * MULTIPLIER) | 1;
  }
}
