package dev.hrrs.pcap.internal;

import static java.util.Objects.requireNonNull;

import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a TCP connection: how far it has been passed on, and what came ahead of that.
 * Positions do not wrap.
 */
final class TcpFlow {
  private static final int HELD_OVERHEAD = 120;

  /**
   * A segment that has to wait. It spans its bytes, then those that were not captured, and then a
   * FIN if it has one.
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Held(
      long position,
      byte[] bytes,
      int missing,
      boolean pushed,
      boolean fin,
      boolean acknowledges,
      int acknowledged,
      long micros) {
    long end() {
      return position + bytes.length + missing;
    }

    /** A keep-alive probe may carry a byte of garbage, in the place of the last one sent. */
    boolean mayBeProbe() {
      return bytes.length == 1 && missing == 0 && !fin;
    }
  }

  boolean seen;

  /**
   * Whether it is known where the stream starts: from its SYN, or because nothing earlier has come
   * for a while.
   */
  boolean anchored;

  boolean closed;
  long next;

  /** How far the peer says that it has received. */
  long acknowledged = Long.MIN_VALUE;

  long skippedTo = Long.MIN_VALUE;
  long heldBytes;

  /** The stream's first byte, while it is not known whether that was a keep-alive probe. */
  @Nullable Held doubtful;

  private int origin;
  private long start;
  private boolean synchronizedStart;
  private @Nullable TreeMap<Long, Held> held;

  void see(int sequence) {
    if (!seen) {
      seen = true;
      origin = sequence;
    }
  }

  long position(int sequence) {
    return next + (sequence - origin - (int) next);
  }

  void anchor(long position, boolean bySyn) {
    anchored = true;
    synchronizedStart = bySyn;
    start = position;
    next = position;
  }

  long start() {
    return start;
  }

  boolean hasSyn() {
    return synchronizedStart;
  }

  @Nullable Held first() {
    return held == null ? null : held.firstEntry().getValue();
  }

  void hold(Held segment) {
    held = held == null ? new TreeMap<>() : held;
    Held rival = held.get(segment.position());
    if (rival != null
        && rival.end() >= segment.end()
        && rival.bytes().length >= segment.bytes().length) {
      // A FIN that comes with a retransmission still counts.
      if (segment.fin() && !rival.fin() && segment.end() > segment.position()) {
        hold(new Held(segment.end(), new byte[0], 0, false, true, false, 0, segment.micros()));
      }
      return;
    }
    held.put(segment.position(), segment);
    heldBytes += segment.bytes().length + (rival == null ? HELD_OVERHEAD : -rival.bytes().length);
  }

  void removeFirst() {
    TreeMap<Long, Held> all = requireNonNull(held);
    heldBytes -= all.pollFirstEntry().getValue().bytes().length + HELD_OVERHEAD;
    held = all.isEmpty() ? null : all;
  }
}
