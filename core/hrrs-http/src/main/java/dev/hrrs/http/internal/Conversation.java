package dev.hrrs.http.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordedResponse;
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
public final class Conversation {
  /**
   * Hears what a conversation finds. {@code side} is the client's, 0 or 1, and times are
   * microseconds since the epoch.
   */
  public interface Listener {
    void exchange(int side, Message request, long startMicros, @Nullable RecordedResponse response);

    /** A PROXY protocol header opened the connection, and may have named the client. */
    default void proxied(@Nullable String client) {}

    /** A request was there, and gives no record. */
    void lost(String reason, String detail);

    void note(String what);
  }

  public static final String TLS = "TLS connections, which cannot be read";
  public static final String OTHER_PROTOCOL = "connections in other protocols";
  static final String ORPHAN = "responses whose request was not captured";
  private static final int MAX_PIPELINED = 1000;

  final Listener listener;
  final ReadOptions limits;
  private final Side[] sides = new Side[2];
  private final ArrayDeque<Exchange> pending = new ArrayDeque<>(1);
  private @Nullable Map<Integer, Exchange> streams;
  private int client = -1;
  private long heldBytes;
  private boolean hasData;
  private boolean recognized;
  private boolean oneSided;
  private boolean pipelines;
  private boolean unpaired;

  /** One direction's reader. */
  interface Side {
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

  public Conversation(Listener listener, ReadOptions limits) {
    this.listener = listener;
    this.limits = limits;
    sides[0] = new Http1Side(this, 0);
    sides[1] = new Http1Side(this, 1);
  }

  public void data(int side, byte[] bytes, int from, int to, long micros) {
    hasData = true;
    for (int at = from; at < to; ) {
      at = sides[side].read(bytes, at, to, micros);
    }
  }

  /**
   * Some bytes will never come. Before any data, a count of 0 says that the stream's start was
   * missed.
   */
  public void gap(int side, long count) {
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

  /** {@code closed} says that the sender ended its stream in good order. */
  public void end(int side, boolean closed) {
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

  /** While only one direction is seen, requests do not wait for responses. */
  public void setOneSided(boolean oneSided) {
    this.oneSided = oneSided || unpaired;
    if (oneSided) {
      giveUpResponses();
    }
  }

  public long footprint() {
    return 300 + heldBytes + sides[0].footprint() + sides[1].footprint();
  }

  void hold(long bytes) {
    heldBytes += bytes;
  }

  /** Whether this side could send such a message. */
  boolean admits(int side, boolean request) {
    return client < 0 || (side == client) == request;
  }

  Exchange beginRequest(int side, MessageHead head, long micros) {
    client = side;
    recognized = true;
    Exchange exchange = new Exchange(this, side, head, micros);
    if (oneSided) {
      exchange.giveUpResponse();
    }
    return exchange;
  }

  void await(Exchange exchange) {
    if (!oneSided) {
      pending.add(exchange);
    }
    pipelines |= pending.size() > 1;
    if (pending.size() > MAX_PIPELINED) {
      stopPairing();
    }
  }

  /** The exchange that a final response on this side answers. */
  @Nullable Exchange nextToAnswer(int side) {
    client = 1 - side;
    recognized = true;
    Exchange exchange = pending.poll();
    if (exchange == null && !unpaired) {
      listener.note(ORPHAN);
    }
    return exchange;
  }

  /** The responses that were due are lost, or can no longer be told apart. */
  void giveUpResponses() {
    for (Exchange exchange; (exchange = pending.poll()) != null; ) {
      exchange.giveUpResponse();
    }
    if (streams != null) {
      List.copyOf(streams.values()).forEach(Exchange::giveUpResponse);
      streams.values().removeIf(Exchange::isFinished);
    }
  }

  void lostTrack(int side) {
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

  boolean knowsRoles() {
    return client >= 0;
  }

  void markRecognized() {
    recognized = true;
  }

  /** The client need not send a body that the server refused unseen. */
  void refuseBody(int side) {
    if (sides[side] instanceof Http1Side http1) {
      http1.dropUnsentBody();
    }
  }

  Map<Integer, Exchange> streams() {
    recognized = true;
    streams = streams == null ? new LinkedHashMap<>() : streams;
    return streams;
  }

  void switchToHttp2(int side) {
    streams();
    sides[side] = new Http2Side(this, side);
  }

  void switchToTls() {
    listener.note(TLS);
    leaveHttp();
    recognized = true;
  }

  void leaveHttp() {
    sides[0].end(false);
    sides[1].end(false);
    sides[0] = IGNORED;
    sides[1] = IGNORED;
    giveUpResponses();
  }

  void ignore(int side) {
    sides[side] = IGNORED;
  }

  /** What goes through a tunnel is a conversation of its own. */
  void startTunnel() {
    sides[0] = new Http1Side(this, 0);
    sides[1] = new Http1Side(this, 1);
  }
}
