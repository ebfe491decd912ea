package dev.hrrs.http.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.http.internal.Http1Side;
import dev.hrrs.http.internal.Http2Side;
import dev.hrrs.http.internal.MessageStart;
import dev.hrrs.http.internal.PendingExchange;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the exchanges in the two byte streams of one connection, whichever of them is the client's.
 * The streams may start anywhere and have holes, but must be given in the order in which they
 * answered each other.
 */
public final class ExchangeDecoder implements Conversation {
  /**
   * Hears what a conversation finds. {@code side} is the client's, 0 or 1, and times are
   * microseconds since the epoch.
   */
  public interface Listener {
    void exchange(
        int side, HttpMessage request, long startMicros, @Nullable RecordedResponse response);

    /** A PROXY protocol header opened the connection, and may have named the client. */
    default void proxied(@Nullable String client) {}

    /**
     * The exchange just heard of has switched protocols. Returns what is to read the rest, if
     * anything.
     */
    default @Nullable Conversation upgraded() {
      return null;
    }

    /** A request was there, and gives no record. */
    void lost(String reason, String detail);

    void note(String what);
  }

  public static final String TLS = "TLS connections, which cannot be read";
  public static final String OTHER_PROTOCOL = "connections in other protocols";
  public static final String ORPHAN = "responses whose request was not captured";
  private static final int MAX_PIPELINED = 1000;

  public final Listener listener;
  public final ReadOptions limits;
  private final Side[] sides = new Side[2];
  private final ArrayDeque<PendingExchange> pending = new ArrayDeque<>(1);
  private @Nullable Map<Integer, PendingExchange> streams;
  private @Nullable Conversation successor;
  private int client = -1;
  private long heldBytes;
  private boolean hasData;
  private boolean recognized;
  private boolean oneSided;
  private boolean pipelines;
  private boolean unpaired;

  /** One direction's reader. */
  public interface Side {
    /** Returns how far it read, which is short of the end only if it has been replaced. */
    int read(byte[] bytes, int from, int to, long micros);

    void skip(long count);

    void end(boolean closed);

    int footprint();
  }

  private static final Side IGNORED =
      new Side() {
        @Override
        public int read(byte[] bytes, int from, int to, long micros) {
          return to;
        }

        @Override
        public void skip(long count) {}

        @Override
        public void end(boolean closed) {}

        @Override
        public int footprint() {
          return 0;
        }
      };

  public ExchangeDecoder(Listener listener, ReadOptions limits) {
    this.listener = listener;
    this.limits = limits;
    sides[0] = new Http1Side(this, 0);
    sides[1] = new Http1Side(this, 1);
  }

  @Override
  public void data(int side, byte[] bytes, int from, int to, long micros) {
    hasData = true;
    int at = from;
    while (at < to && successor == null) {
      at = sides[side].read(bytes, at, to, micros);
    }
    if (at < to && successor != null) {
      successor.data(side, bytes, at, to, micros);
    }
  }

  @Override
  public void gap(int side, long count) {
    if (successor != null) {
      successor.gap(side, count);
    }
    sides[side].skip(count);
  }

  /**
   * Whether a lone byte, the first that was seen of a stream, starts a message with the bytes after
   * it. {@code likely} decides where they don't tell.
   */
  public static boolean startsMessage(byte lone, byte[] bytes, int from, int to, boolean likely) {
    String rest = new String(bytes, from, Math.min(to - from, 12), ISO_8859_1);
    return MessageStart.mayBeKnown((char) lone + rest)
        || (likely
            && lone >= 'A'
            && lone <= 'Z'
            && !(rest.contains(" ") && MessageStart.mayBeKnown(rest)));
  }

  @Override
  public void end(int side, boolean closed) {
    if (successor != null) {
      successor.end(side, closed);
    }
    sides[side].end(closed);
    sides[side] = IGNORED;
    if (side != client && client >= 0) {
      giveUpResponses();
    }
    if (sides[1 - side].equals(IGNORED)) {
      giveUpResponses();
      if (hasData && !recognized) {
        listener.note(OTHER_PROTOCOL);
      }
      hasData = false;
    }
  }

  @Override
  public void setOneSided(boolean oneSided) {
    this.oneSided = oneSided || unpaired;
    if (oneSided) {
      giveUpResponses();
    }
  }

  @Override
  public long footprint() {
    return 300
        + (successor == null ? 0 : successor.footprint())
        + heldBytes
        + sides[0].footprint()
        + sides[1].footprint();
  }

  public void hold(long bytes) {
    heldBytes += bytes;
  }

  /** Whether this side could send such a message. */
  public boolean admits(int side, boolean request) {
    return client < 0 || (side == client) == request;
  }

  public PendingExchange beginRequest(int side, MessageHead head, long micros) {
    client = side;
    recognized = true;
    PendingExchange exchange = new PendingExchange(this, side, head, micros);
    if (oneSided) {
      exchange.giveUpResponse();
    }
    return exchange;
  }

  public void await(PendingExchange exchange) {
    if (!oneSided) {
      pending.add(exchange);
    }
    pipelines |= pending.size() > 1;
    if (pending.size() > MAX_PIPELINED) {
      stopPairing();
    }
  }

  /** The exchange that a final response on this side answers. */
  public @Nullable PendingExchange nextToAnswer(int side) {
    client = 1 - side;
    recognized = true;
    PendingExchange exchange = pending.poll();
    if (exchange == null && !unpaired) {
      listener.note(ORPHAN);
    }
    return exchange;
  }

  /** The responses that were due are lost, or can no longer be told apart. */
  void giveUpResponses() {
    for (PendingExchange exchange; (exchange = pending.poll()) != null; ) {
      exchange.giveUpResponse();
    }
    if (streams != null) {
      List.copyOf(streams.values()).forEach(PendingExchange::giveUpResponse);
      streams.values().removeIf(PendingExchange::isFinished);
    }
  }

  public void lostTrack(int side) {
    if (pipelines || (side == client && !pending.isEmpty())) {
      stopPairing();
    } else if (client >= 0 && side != client) {
      giveUpResponses();
    }
  }

  /** Pipelined responses are told apart only by their order, which no longer shows. */
  private void stopPairing() {
    if (!unpaired) {
      listener.note("pipelining connections whose later responses were left out");
    }
    unpaired = true;
    setOneSided(true);
  }

  /** Whether anything in it was HTTP or TLS. */
  public boolean isRecognized() {
    return recognized;
  }

  public boolean knowsRoles() {
    return client >= 0;
  }

  public void markRecognized() {
    recognized = true;
  }

  /** The client need not send a body that the server refused unseen. */
  public void refuseBody(int side) {
    if (sides[side] instanceof Http1Side http1) {
      http1.dropUnsentBody();
    }
  }

  public Map<Integer, PendingExchange> streams() {
    recognized = true;
    streams = streams == null ? new LinkedHashMap<>() : streams;
    return streams;
  }

  public void switchToHttp2(int side) {
    streams();
    sides[side] = new Http2Side(this, side);
  }

  public void switchToTls() {
    listener.note(TLS);
    leaveHttp();
    recognized = true;
  }

  public void upgrade() {
    leaveHttp();
    successor = listener.upgraded();
  }

  public void leaveHttp() {
    sides[0].end(false);
    sides[1].end(false);
    sides[0] = IGNORED;
    sides[1] = IGNORED;
    giveUpResponses();
  }

  public void ignore(int side) {
    sides[side] = IGNORED;
  }

  /** What goes through a tunnel is a conversation of its own. */
  public void startTunnel() {
    sides[0] = new Http1Side(this, 0);
    sides[1] = new Http1Side(this, 1);
  }
}
