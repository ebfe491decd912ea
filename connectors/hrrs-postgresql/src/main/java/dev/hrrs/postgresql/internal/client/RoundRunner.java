package dev.hrrs.postgresql.internal.client;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.postgresql.internal.wire.ConnectionState;
import dev.hrrs.postgresql.internal.wire.MessageCutter;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import dev.hrrs.postgresql.internal.wire.ResponseCollector;
import dev.hrrs.postgresql.internal.wire.Round;
import java.net.ProtocolException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends rounds over one logged-in connection, and knows by the server's messages when each has been
 * answered.
 */
final class RoundRunner implements MessageCutter.Listener {
  private static final PgMessage SYNC = PgMessage.of('S').done();
  private static final PgMessage FLUSH = PgMessage.of('H').done();

  /** Hears a round's response, and the time of its first byte. */
  interface Callback {
    void answered(RecordedResponse response, long firstByteNanos);
  }

  final MessageCutter incoming = new MessageCutter(false, this);
  private final Connection connection;
  private final ConnectionState state = new ConnectionState();
  private final Supplier<KeptBody> bodies;
  private final Consumer<Payload> onPush;
  private ResponseCollector collected;
  private @Nullable Callback callback;
  private Payload request = Payload.EMPTY;
  private List<PgMessage> messages = List.of();
  private int next;
  private int readyDue;
  private int repliesDue;
  private long firstByteNanos;
  private boolean simple;
  private boolean skipsToSync;
  private boolean takesCopyData;

  /** Whether a COPY's data is the next round's to bring. */
  private boolean stopsAtCopy;

  private boolean stoppedAtCopy;

  RoundRunner(Connection connection, Supplier<KeptBody> bodies, Consumer<Payload> onPush) {
    this.connection = connection;
    this.bodies = bodies;
    this.onPush = onPush;
    collected = new ResponseCollector(bodies.get());
  }

  /** First prepares the statements that the record uses, and that this connection lacks. */
  void run(HttpRequestRecord record, boolean dataComesLater, Callback done) {
    List<PgMessage> all = PgMessage.split(record.payload());
    List<PgMessage> preparation =
        stoppedAtCopy || (all.size() == 1 && all.get(0).type() == 'Q')
            ? List.of()
            : state.preparationFor(Round.of(record));
    stopsAtCopy = dataComesLater;
    if (preparation.isEmpty()) {
      start(record.payload(), all, done);
      return;
    }
    preparation.add(state.isReady() ? SYNC : FLUSH);
    start(
        PgMessage.join(preparation),
        preparation,
        (prepared, nanos) -> start(record.payload(), all, done));
  }

  private void start(Payload body, List<PgMessage> all, Callback done) {
    request = body;
    messages = all;
    callback = done;
    next = 0;
    firstByteNanos = 0;
    stoppedAtCopy = false;
    advance();
  }

  /**
   * A COPY's data waits until the server asks for it, since a server that refused it would answer
   * its Sync too.
   */
  private void advance() {
    for (; next < messages.size(); next++) {
      PgMessage message = messages.get(next);
      if (message.isOneOf("dcf") && !takesCopyData && isWaiting()) {
        break;
      }
      if (takesCopyData || !message.isOneOf("dcfXp")) {
        write(message);
      }
    }
    if (takesCopyData) {
      write(PgMessage.of('f').string("the recording has no more data").done());
      if (!simple) {
        write(SYNC);
      }
    }
    if (readyDue == 0 && repliesDue > 0) {
      connection.write(FLUSH.whole());
    }
    connection.flush();
    if (!isWaiting()) {
      finish();
    }
  }

  private void write(PgMessage message) {
    connection.write(message.whole());
    if (takesCopyData) {
      takesCopyData = !message.isOneOf("cf");
      return;
    }
    readyDue += message.isOneOf("QSF") ? 1 : 0;
    repliesDue += message.isOneOf("PBDEC") ? 1 : 0;
    simple = message.isOneOf("QE") ? message.type() == 'Q' : simple;
  }

  private boolean isWaiting() {
    return readyDue > 0 || (repliesDue > 0 && !skipsToSync);
  }

  @Override
  public void onStart(char type) throws ProtocolException {
    if (type == 'W') {
      throw new ProtocolException("the server has begun a replication stream");
    }
    firstByteNanos = firstByteNanos == 0 ? System.nanoTime() : firstByteNanos;
    collected.onStart(type);
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    collected.onBytes(bytes, from, to);
  }

  @Override
  public void onEnd(char type) {
    collected.onEnd(type);
    if (callback == null && !stoppedAtCopy) {
      onPush.accept(takeCollected().release());
      return;
    }
    switch (type) {
      case '1', '2', '3', 'n', 'T', 'C', 'I', 's' -> repliesDue = Math.max(0, repliesDue - 1);
      case 'E' -> {
        skipsToSync = true;
        takesCopyData = false;
      }
      case 'Z' -> {
        readyDue = Math.max(0, readyDue - 1);
        repliesDue = 0;
        skipsToSync = false;
        next = readyDue == 0 ? messages.size() : next;
      }
      case 'G' -> {
        takesCopyData = true;
        // While it takes the data, the server passes over a Sync.

        readyDue = simple ? readyDue : Math.max(0, readyDue - 1);
        stoppedAtCopy = stopsAtCopy && next == messages.size();
      }
      default -> {}
    }
    if (callback != null && stoppedAtCopy) {
      finish();
    } else if (callback != null && (type == 'G' || !isWaiting())) {
      advance();
    }
  }

  private ResponseCollector takeCollected() {
    ResponseCollector taken = collected;
    collected = new ResponseCollector(bodies.get());
    return taken;
  }

  /** Whether the server has said why it is about to close. */
  boolean hasError() {
    return callback != null && skipsToSync;
  }

  /** Ends the round with what has come. */
  void finish() {
    Callback done = requireNonNull(callback);
    callback = null;
    messages = List.of();
    done.answered(state.respond(state.read(request), takeCollected()), firstByteNanos);
  }

  void discard() {
    callback = null;
    collected.release();
  }

  ConnectionState state() {
    return state;
  }
}
