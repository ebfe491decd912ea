package dev.hrrs.proxy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.EndMarkFolder;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.streams.spi.Messages;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Where the records of one connection go: to the recording, and to any shadows. It is used on the
 * connection's loop.
 */
final class MessageOutput implements Consumer<HttpRequestRecord> {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final ClientConnection.Shared shared;
  private final EndMarkFolder stored;
  private final Deadline tick;
  private final @Nullable MessageProtocol protocol;
  private final @Nullable ShadowInstances shadows;
  private boolean ticking;
  private boolean torn;

  MessageOutput(ClientConnection.Shared shared, Loop loop, @Nullable ShadowInstances shadows) {
    this.shared = shared;
    this.shadows = shadows;
    protocol = MessageProtocol.of(shared.target());
    stored = new EndMarkFolder(shared.settings().recorder());
    tick = new Deadline(loop, this::tick);
  }

  ConnectionRecorder newRecorder(String name, String idPrefix, String client) {
    return new ConnectionRecorder(
        name,
        idPrefix,
        client,
        new ConnectionRecorder.Limits(
            shared.settings().maxPayloadBytes(), shared.bodyBudget(), this::note),
        this);
  }

  @Override
  public void accept(HttpRequestRecord record) {
    store(record);
    if (shadows == null) {
      return;
    }
    if (torn) {
      shadows.leaveOut();
    } else if (!shadows.send(record)) {
      // After a hole the rest would be another conversation, and might commit half a transaction.

      torn = true;
      shadows.send(Messages.endMark(record.toBuilder()));
    }
  }

  /** For a record that the shadows have had already. */
  void store(HttpRequestRecord record) {
    stored.accept(protocol == null ? record : protocol.forStorage(record));
    if (!ticking) {
      ticking = true;
      tick.in(TICK_NANOS);
    }
  }

  private void tick() {
    ticking = stored.tick(ConnectionRecorder.nowMicros());
    if (ticking) {
      tick.in(TICK_NANOS);
    }
  }

  void flush() {
    tick.cancel();
    ticking = false;
    stored.flush();
  }

  void note(String what) {
    shared.notes().add(what);
  }
}
