package dev.hrrs.replayer.internal.session;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The values issued so far, in bounded memory. The least recently used go first. Only the feeder
 * touches it.
 */
final class IssuedValues {
  private static final long BUDGET = Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 12);
  private static final int ENTRY_BYTES = 320;
  private static final int LIVE_BYTES = 56;

  /** With no session, it is for any request to find. */
  private record Slot(@Nullable Session session, ValueKey key) {}

  private final int runs;

  // Kept apart, so that ids which are merely mentioned never push out what a session lives on.
  private final Shelf firm = new Shelf();
  private final Shelf other = new Shelf();
  private long forgotten;

  IssuedValues(int runs) {
    this.runs = runs;
  }

  boolean isEmpty() {
    return firm.entries.isEmpty() && other.entries.isEmpty();
  }

  long forgotten() {
    return forgotten;
  }

  /** The value as this session got it, or else as anyone did. */
  @Nullable Issued find(@Nullable Session session, ValueKey key) {
    Issued common = get(new Slot(null, key));
    Issued own =
        session == null || (common != null && session.equals(common.session))
            ? null
            : get(new Slot(session, key));
    return own == null ? common : own;
  }

  /**
   * A {@code fresh} value takes the common place from an earlier one, which stays with its own
   * session.
   */
  void add(ValueKey key, Issued issued, boolean fresh) {
    Slot common = new Slot(null, key);
    Issued earlier = get(common);
    if (earlier != null && !fresh) {
      put(new Slot(issued.session, key), issued);
      return;
    }
    if (earlier != null && earlier.session != null) {
      put(new Slot(earlier.session, key), earlier);
    }
    put(common, issued);
  }

  void clear() {
    firm.clear();
    other.clear();
  }

  private @Nullable Issued get(Slot slot) {
    Issued issued = firm.entries.get(slot);
    return issued == null ? other.entries.get(slot) : issued;
  }

  private void put(Slot slot, Issued issued) {
    firm.remove(slot);
    other.remove(slot);
    (issued.bond == Issued.Bond.FIRM ? firm : other).put(slot, issued);
  }

  private final class Shelf {
    final Map<Slot, Issued> entries = new LinkedHashMap<>(16, 0.75f, true);
    private long bytes;

    void put(Slot slot, Issued issued) {
      entries.put(slot, issued);
      bytes += size(slot);
      for (Iterator<Slot> oldest = entries.keySet().iterator();
          bytes > BUDGET && entries.size() > 1;
          forgotten++) {
        bytes -= size(oldest.next());
        oldest.remove();
      }
    }

    void remove(Slot slot) {
      bytes -= entries.remove(slot) == null ? 0 : size(slot);
    }

    void clear() {
      entries.clear();
      bytes = 0;
    }

    private long size(Slot slot) {
      long length = slot.key().value().length();
      return ENTRY_BYTES + length + runs * (LIVE_BYTES + length);
    }
  }
}
