package dev.hrrs.postgresql.internal.wire;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Direction;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.MessageDecoder;
import dev.hrrs.streams.spi.Messages;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Makes a record of a connection's login and of each of its rounds. Nothing of the authentication
 * is kept, nor the key that cancels.
 */
public final class RoundDecoder implements MessageDecoder {
  private static final int MAX_PIPELINED = 100_000;

  /** A round that the server has not finished. */
  private static final class Pending {
    final KeptBody request;
    final ResponseCollector response;
    final long startMicros;
    long wholeBytes;
    int readyDue;
    boolean takesMore = true;
    boolean extended;
    boolean inCopyData;

    Pending(ConnectionRecorder recorder, long startMicros) {
      request = recorder.newBody();
      response = new ResponseCollector(recorder.newBody());
      this.startMicros = startMicros;
    }
  }

  private final ConnectionRecorder recorder;
  private final ConnectionState state = new ConnectionState();
  private final MessageCutter client = new MessageCutter(true, new FromClient());
  private final MessageCutter server = new MessageCutter(false, new FromServer());
  private final Deque<Pending> pending = new ArrayDeque<>(1);

  /** Null once the first packets are over. */
  private @Nullable MessageBuffer opening = new MessageBuffer(true);

  private @Nullable Startup login;
  private @Nullable ResponseCollector unasked;
  private boolean awaitsTlsAnswer;
  private boolean knowsTransaction;
  private long loginMicros;
  private long nowMicros;

  public RoundDecoder(ConnectionRecorder recorder) {
    this.recorder = recorder;
  }

  /** Whether these bytes are a first packet, or whole messages that end a round. */
  public static boolean recognizes(byte[] bytes, int from, int to) {
    int size = to - from;
    if (size < 8) {
      return false;
    }
    ByteBuffer numbers = ByteBuffer.wrap(bytes);
    if (bytes[from] == 0) {
      int code = numbers.getInt(from + 4);
      return numbers.getInt(from) == size
          && ((code >= Startup.CANCEL && code <= Startup.GSS)
              || (code >>> 8 == Startup.VERSION_3 >>> 8
                  && Octets.of(Arrays.copyOfRange(bytes, from, to)).contains("user\0")));
    }
    int at = from;
    int last = from;
    while (to - at >= PgMessage.HEAD_BYTES
        && "QPBDECSH".indexOf(bytes[at]) >= 0
        && numbers.getInt(at + 1) >= 4
        && numbers.getInt(at + 1) < to - at) {
      last = at;
      at += 1 + numbers.getInt(at + 1);
    }
    return at == to
        && (bytes[last] == 'S'
            ? to - last == PgMessage.HEAD_BYTES
            : bytes[last] == 'Q' && bytes[to - 1] == 0);
  }

  public ConnectionState state() {
    return state;
  }

  @Override
  public void fromClient(byte[] bytes, int from, int to, long micros) throws ProtocolException {
    nowMicros = micros;
    MessageBuffer first = opening;
    if (first == null || (first.size() == 0 && bytes[from] != 0)) {
      opening = null;
      client.read(bytes, from, to);
      return;
    }
    first.add(bytes, from, to);
    Startup packet = first.takeStartup();
    awaitsTlsAnswer = packet != null && !packet.isLogin() && packet.code() != Startup.CANCEL;
    if (packet != null && packet.isLogin()) {
      login = packet;
      loginMicros = micros;
      opening = null;
      knowsTransaction = true;
      state.loggedInTo(packet.database());
      byte[] rest = first.takeRest();
      client.read(rest, 0, rest.length);
    }
  }

  @Override
  public void fromServer(byte[] bytes, int from, int to, long micros) throws ProtocolException {
    nowMicros = micros;
    if (awaitsTlsAnswer && bytes[from] != 'N') {
      throw new ProtocolException("it is encrypted");
    }
    if (opening == null) {
      server.read(bytes, from, to);
    }
    if (unasked != null && login == null && server.isBetweenMessages()) {
      recordPush();
    }
    awaitsTlsAnswer = false;
  }

  private void recordPush() {
    Payload bytes = requireNonNull(unasked).release();
    unasked = null;
    recorder.add(
        recorder
            .stamp(state.message("QUERY"), nowMicros)
            .group("(notification)")
            .direction(Direction.PUSH)
            .payload(bytes)
            .build());
  }

  private void recordLogin(Startup packet) {
    ResponseCollector answer = requireNonNull(unasked);
    login = null;
    unasked = null;
    RecordedResponse response = state.respond(state.read(Payload.EMPTY), answer);
    recorder.add(
        recorder
            .stamp(state.message("CONNECT"), loginMicros)
            .group("CONNECT")
            .payload(packet.packet())
            .response(
                response
                    .withHeaders(response.headers().without(Messages.TRANSACTION))
                    .withDuration(since(loginMicros)))
            .build());
  }

  private Duration since(long micros) {
    return Duration.of(nowMicros - micros, ChronoUnit.MICROS);
  }

  private void record(Pending ended, boolean whole) {
    Payload request = ended.request.release();
    if (request.isComplete() && request.size() > ended.wholeBytes) {
      // The server refused a COPY while its data was still coming, or the client left.

      request = Payload.adopt(Arrays.copyOf(request.bytes(), (int) ended.wholeBytes));
    }
    request = whole ? request : request.withState(Payload.State.CUT, request.missingBytes());
    if (request.isComplete() && request.size() == 0) {
      ended.response.release();
      return;
    }
    Round round = state.read(request);
    if (!knowsTransaction
        && ended.response.ready() != 'I'
        && !round.group().matches("(?is)(begin|start)\\b.*")) {
      state.assumeTransaction();
    }
    knowsTransaction = true;
    HttpRequestRecord.Builder record =
        recorder.stamp(state.request(round, request), ended.startMicros);
    boolean answered = !ended.response.isEmpty();
    boolean over =
        ended.response.ready() != 0
            || (server.isBetweenMessages() && ended.response.errorCode() != null);
    RecordedResponse response =
        state.respond(round, ended.response).withDuration(since(ended.startMicros));
    if (!request.isComplete() && ended.extended) {
      state.forgetAll();
    }
    recorder.add(
        record
            .response(
                !answered
                    ? null
                    : over
                        ? response
                        : response.withPayload(
                            response
                                .payload()
                                .withState(Payload.State.CUT, response.payload().missingBytes())))
            .build());
  }

  @Override
  public void end(long micros, boolean whole) {
    nowMicros = micros;
    if (unasked != null) {
      unasked.release();
    }
    if (login != null) {
      recorder.note("clients left before they had logged in");
    }
    for (Pending round; (round = pending.poll()) != null; ) {
      record(round, whole || !(round.takesMore || round.inCopyData));
    }
    recorder.addEnd(state.message("QUERY"), micros);
  }

  @Override
  public long footprint() {
    Pending first = pending.peekFirst();
    return state.footprint()
        + 300L * pending.size()
        + (first == null ? 0 : first.response.footprint() + first.request.soFar().remaining());
  }

  private final class FromClient implements MessageCutter.Listener {
    private @Nullable Pending into;

    @Override
    public void onStart(char type) throws ProtocolException {
      Pending last = pending.peekLast();
      if (type == 'p' || type == 'X' || (type == 'H' && (last == null || !last.takesMore))) {
        into = null;
      } else if (type == 'd'
          || type == 'c'
          || type == 'f'
          || (last != null && (last.takesMore || (last.inCopyData && type == 'S')))) {
        into = last;
      } else if (pending.size() < MAX_PIPELINED) {
        into = new Pending(recorder, nowMicros);
        pending.add(into);
      } else {
        throw new ProtocolException("over " + MAX_PIPELINED + " rounds are unanswered");
      }
      if (into != null) {
        into.extended |= type == 'P' || type == 'B' || type == 'E';
      }
    }

    @Override
    public void onBytes(byte[] bytes, int from, int to) {
      if (into != null) {
        into.request.append(ByteBuffer.wrap(bytes, from, to - from));
      }
    }

    @Override
    public void onEnd(char type) {
      if (into == null) {
        return;
      }
      into.wholeBytes = into.request.seen();
      if (type == 'd' || type == 'c' || type == 'f') {
        into.inCopyData = type == 'd';
        into.takesMore = into.extended && !into.inCopyData;
      } else if (!into.inCopyData && (type == 'Q' || type == 'S' || type == 'F')) {
        into.takesMore = false;
        into.readyDue++;
      }
    }
  }

  private final class FromServer implements MessageCutter.Listener {
    private @Nullable ResponseCollector into;

    @Override
    public void onStart(char type) throws ProtocolException {
      if (type == 'W') {
        throw new ProtocolException("it is a replication stream");
      }
      Pending first = login == null ? pending.peek() : null;
      if (type == 'R' || type == 'K' || (type == 'Z' && first == null && login == null)) {
        into = null;
        return;
      }
      if (first != null && unasked != null) {
        recordPush();
      }
      unasked =
          first == null && unasked == null ? new ResponseCollector(recorder.newBody()) : unasked;
      into = first == null ? unasked : first.response;
      requireNonNull(into).onStart(type);
    }

    @Override
    public void onBytes(byte[] bytes, int from, int to) {
      if (into != null) {
        into.onBytes(bytes, from, to);
      }
    }

    @Override
    public void onEnd(char type) {
      if (into == null) {
        return;
      }
      into.onEnd(type);
      Pending first = pending.peek();
      if (login != null) {
        if (type == 'Z' || type == 'E') {
          recordLogin(login);
        }
      } else if (first != null && type == 'G' && first.extended) {
        // While it takes a COPY's data, the server passes over a Sync.

        first.readyDue = Math.max(0, first.readyDue - 1);
      } else if (first != null && type == 'Z' && --first.readyDue <= 0) {
        record(pending.remove(), true);
      }
    }
  }
}
