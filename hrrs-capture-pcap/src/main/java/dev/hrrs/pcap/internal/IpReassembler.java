package dev.hrrs.pcap.internal;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Puts fragmented IP packets back together, in bounded memory. */
final class IpReassembler {
  private static final long MAX_BYTES = 4 << 20;
  private static final long MAX_AGE_MICROS = 30_000_000;
  private static final int PIECE_OVERHEAD = 200;

  record Key(IpAddress source, IpAddress destination, int id, int protocol) {}

  private static final class Pieces {
    final TreeMap<Integer, byte[]> byOffset = new TreeMap<>();
    final long micros;
    int length = -1;
    long bytes;

    Pieces(long micros) {
      this.micros = micros;
    }
  }

  private final Map<Key, Pieces> open = new LinkedHashMap<>();
  private final ObjLongConsumer<String> notes;
  private long bytes;

  IpReassembler(ObjLongConsumer<String> notes) {
    this.notes = notes;
  }

  /** The whole payload, once this piece completes it. */
  byte @Nullable [] add(Key key, int offset, boolean more, byte[] piece, long micros) {
    dropWhile(oldest -> bytes > MAX_BYTES || micros - oldest.micros > MAX_AGE_MICROS);
    Pieces pieces = open.computeIfAbsent(key, unused -> new Pieces(micros));
    pieces.byOffset.merge(
        offset, piece, (first, second) -> first.length >= second.length ? first : second);
    pieces.length = more ? pieces.length : offset + piece.length;
    pieces.bytes += piece.length + PIECE_OVERHEAD;
    bytes += piece.length + PIECE_OVERHEAD;
    int reached = 0;
    for (Map.Entry<Integer, byte[]> each : pieces.byOffset.entrySet()) {
      if (pieces.length < 0 || each.getKey() > reached) {
        return null;
      }
      reached = Math.max(reached, each.getKey() + each.getValue().length);
    }
    if (reached < pieces.length) {
      return null;
    }
    byte[] whole = new byte[reached];
    pieces.byOffset.forEach((at, each) -> System.arraycopy(each, 0, whole, at, each.length));
    open.remove(key);
    bytes -= pieces.bytes;
    return whole;
  }

  void dropAll() {
    dropWhile(oldest -> true);
  }

  private void dropWhile(Predicate<Pieces> due) {
    for (Iterator<Pieces> all = open.values().iterator(); all.hasNext(); all.remove()) {
      Pieces oldest = all.next();
      if (!due.test(oldest)) {
        return;
      }
      bytes -= oldest.bytes;
      notes.accept("IP packets that lack a fragment", 1);
    }
  }
}
