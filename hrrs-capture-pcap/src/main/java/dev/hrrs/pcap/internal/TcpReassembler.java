package dev.hrrs.pcap.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.http.spi.Conversation;
import dev.hrrs.http.spi.ExchangeDecoder;
import java.util.Arrays;
import java.util.function.ObjLongConsumer;

/**
 * Passes the segments of one TCP connection on once each, in order. A segment also waits for the
 * bytes that it acknowledges, so that a response never comes ahead of its request.
 */
final class TcpReassembler {
  private static final long MAX_HELD_BYTES = 4 << 20;

  /**
   * No window is this wide, so a segment that is this far off belongs to a new connection on the
   * same ports.
   */
  private static final long FAR = 1 << 27;

  private static final long NEAR = 1 << 20;

  private final TcpFlow[] flows = {new TcpFlow(), new TcpFlow()};
  private final Conversation conversation;
  private final ObjLongConsumer<String> notes;
  private final long firstMicros;
  long lastMicros;
  long countedBytes;
  boolean hasData;
  private long resetMicros = Long.MAX_VALUE;
  private boolean oneSided;

  TcpReassembler(Conversation conversation, ObjLongConsumer<String> notes, long micros) {
    this.conversation = conversation;
    this.notes = notes;
    this.firstMicros = micros;
  }

  boolean isClosed() {
    return flows[0].closed && flows[1].closed;
  }

  /** Whether time alone may change something. */
  boolean needsWatching() {
    return !isClosed()
        && (flows[0].heldBytes + flows[1].heldBytes > 0
            || resetMicros != Long.MAX_VALUE
            || (flows[0].seen != flows[1].seen && !oneSided));
  }

  long footprint() {
    return 400 + flows[0].heldBytes + flows[1].heldBytes + conversation.footprint();
  }

  /** Whether the ports have been used again. */
  boolean isReplacedBy(int side, TcpSegment segment) {
    TcpFlow flow = flows[side];
    if (!flow.seen || segment.has(TcpSegment.RST)) {
      return isClosed() && segment.has(TcpSegment.SYN);
    }
    long position = flow.position(segment.sequence);
    if (segment.has(TcpSegment.SYN)) {
      return flow.anchored
          ? position + 1 != flow.start() || (isClosed() && segment.micros - lastMicros > 1_000_000)
          : position > 0 || position < -NEAR;
    }
    return segment.end > segment.start
        && (Math.abs(position - flow.next) > FAR
            || (flow.closed
                && (position + segment.end - segment.start > flow.next + 1
                    || position < flow.start() - 1)));
  }

  void accept(int side, TcpSegment segment) {
    lastMicros = segment.micros;
    if (segment.has(TcpSegment.RST)) {
      resetMicros = Math.min(resetMicros, segment.micros);
      return;
    }
    TcpFlow flow = flows[side];
    TcpFlow peer = flows[1 - side];
    if (oneSided && !flow.seen) {
      oneSided = false;
      conversation.setOneSided(false);
    }
    flow.see(segment.sequence);
    long position = flow.position(segment.sequence) + (segment.has(TcpSegment.SYN) ? 1 : 0);
    if (segment.has(TcpSegment.SYN) && !flow.anchored) {
      flow.anchor(position, true);
    }
    boolean acknowledges = segment.has(TcpSegment.ACK);
    if (acknowledges && peer.seen) {
      peer.acknowledged = Math.max(peer.acknowledged, peer.position(segment.acknowledged));
    }
    boolean fin = segment.has(TcpSegment.FIN);
    if (!flow.closed && (segment.end > segment.start || segment.missing > 0 || fin)) {
      if (flow.anchored && position < flow.start() - 1) {
        notes.accept("segments from before where their connection was picked up", 1);
      }
      if (flow.anchored
          && flow.first() == null
          && position <= flow.next
          && isAnswerable(peer, acknowledges, segment.acknowledged)) {
        pass(
            side,
            position,
            segment.bytes,
            segment.start,
            segment.end,
            segment.missing,
            fin,
            segment.micros);
      } else {
        flow.hold(
            new TcpFlow.Held(
                position,
                Arrays.copyOfRange(segment.bytes, segment.start, segment.end),
                segment.missing,
                segment.has(TcpSegment.PSH),
                fin,
                acknowledges,
                segment.acknowledged,
                segment.micros));
      }
    }
    drain();
    while (flows[0].heldBytes + flows[1].heldBytes > MAX_HELD_BYTES) {
      force();
    }
  }

  /** A FIN takes up one number, and is not worth waiting for. */
  private boolean isAnswerable(TcpFlow peer, boolean acknowledges, int acknowledged) {
    if (!acknowledges || peer.closed || oneSided) {
      return true;
    }
    long ahead = peer.position(acknowledged) - peer.next;
    return peer.anchored && (ahead <= 0 || ahead > FAR);
  }

  private void pass(
      int side,
      long position,
      byte[] bytes,
      int start,
      int end,
      int missing,
      boolean fin,
      long micros) {
    TcpFlow flow = flows[side];
    long captured = position + end - start;
    if (flow.closed) {
      return;
    }
    if (captured > flow.next) {
      int from = start + (int) (flow.next - position);
      TcpFlow.Held lone = flow.doubtful;
      flow.doubtful = null;
      // After real data the rest follows at once. A probe is sent when all is idle.
      if (lone != null
          && lone.end() == flow.next
          && ExchangeDecoder.startsMessage(
              lone.bytes()[0], bytes, from, end, micros - lone.micros() < 200_000)) {
        conversation.data(side, lone.bytes(), 0, 1, lone.micros());
      }
      conversation.data(side, bytes, from, end, micros);
      flow.next = captured;
    }
    if (captured + missing > flow.next) {
      conversation.gap(side, captured + missing - flow.next);
      flow.next = captured + missing;
    }
    if (fin && captured + missing == flow.next) {
      flow.closed = true;
      conversation.end(side, true);
    }
  }

  private void drain() {
    for (boolean moved = flows[0].heldBytes + flows[1].heldBytes > 0; moved; ) {
      moved = false;
      for (int side = 0; side < 2; side++) {
        TcpFlow.Held first = flows[side].first();
        if (first != null
            && flows[side].anchored
            && first.position() <= flows[side].next
            && isAnswerable(flows[1 - side], first.acknowledges(), first.acknowledged())) {
          passFirst(side, first);
          moved = true;
        }
      }
    }
  }

  private void passFirst(int side, TcpFlow.Held first) {
    flows[side].removeFirst();
    pass(
        side,
        first.position(),
        first.bytes(),
        0,
        first.bytes().length,
        first.missing(),
        first.fin(),
        first.micros());
  }

  /**
   * Gives up on one thing that is being waited for: a stream's start, a hole, or acknowledged
   * bytes.
   */
  private void force() {
    int oldest = oldestSide();
    for (int side : new int[] {oldest, 1 - oldest}) {
      TcpFlow.Held first = flows[side].first();
      if (first != null && !flows[side].anchored) {
        flows[side].doubtful = first.mayBeProbe() ? first : null;
        flows[side].anchor(first.mayBeProbe() ? first.end() : first.position(), false);
        conversation.gap(side, 0);
        drain();
        return;
      }
    }
    TcpFlow flow = flows[oldest];
    TcpFlow peer = flows[1 - oldest];
    TcpFlow.Held first = requireNonNull(flow.first());
    TcpFlow.Held peerFirst = peer.first();
    if (first.position() > flow.next) {
      skip(oldest, first.mayBeProbe() && !first.pushed() ? first.end() : first.position());
    } else if (peerFirst != null && peerFirst.position() > peer.next) {
      // Only as far as this segment needs, since the rest of the hole may answer it.
      skip(
          1 - oldest,
          Math.max(
              peer.next + 1, Math.min(peerFirst.position(), peer.position(first.acknowledged()))));
    } else if (peer.seen && !peer.anchored) {
      peer.anchor(peer.position(first.acknowledged()), false);
      conversation.gap(1 - oldest, 0);
    } else if (!peer.seen && !oneSided) {
      becomeOneSided();
    } else {
      passFirst(oldest, first);
    }
    drain();
  }

  private void skip(int side, long position) {
    TcpFlow flow = flows[side];
    if (!flow.closed) {
      notes.accept("gaps in TCP streams", flow.skippedTo == flow.next ? 0 : 1);
      conversation.gap(side, position - flow.next);
    }
    flow.next = position;
    flow.skippedTo = position;
  }

  private void becomeOneSided() {
    oneSided = true;
    conversation.setOneSided(true);
  }

  private int oldestSide() {
    return heldSince(1) < heldSince(0) ? 1 : 0;
  }

  private long heldSince(int side) {
    TcpFlow.Held first = flows[side].first();
    return first == null ? Long.MAX_VALUE : first.micros();
  }

  /**
   * A hole that the receiver has not acknowledged is a real loss, and its retransmission is worth a
   * longer wait.
   */
  void tick(long now, long patience) {
    while (flows[0].heldBytes + flows[1].heldBytes > 0) {
      int side = oldestSide();
      TcpFlow flow = flows[side];
      boolean mayBeResent =
          flows[1 - side].seen
              && flow.acknowledged <= flow.next
              && requireNonNull(flow.first()).position() > flow.next;
      if (now - heldSince(side)
          < (!flow.anchored || (flows[1 - side].seen && !flows[1 - side].anchored)
              ? patience / 10
              : mayBeResent ? Math.max(patience, 30_000_000) : patience)) {
        break;
      }
      force();
    }
    if (flows[0].seen != flows[1].seen && now - firstMicros >= patience) {
      becomeOneSided();
      drain();
    }
    if (resetMicros != Long.MAX_VALUE && now - resetMicros >= patience / 10) {
      close();
    }
  }

  /** Passes on all that there is, and ends. */
  void close() {
    while (flows[0].heldBytes + flows[1].heldBytes > 0) {
      force();
    }
    for (int side = 0; side < 2; side++) {
      TcpFlow flow = flows[side];
      if (flow.hasSyn()
          && flow.acknowledged > flow.next + 1
          && flow.acknowledged - flow.next < FAR) {
        skip(side, flow.acknowledged);
      }
      if (!flow.closed) {
        flow.closed = true;
        conversation.end(side, false);
      }
    }
  }
}
