package dev.hrrs.postgresql.internal.client;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.net.spi.message.HeldDialogue;
import dev.hrrs.net.spi.message.MessageSession;
import dev.hrrs.postgresql.internal.wire.ConnectionState;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import dev.hrrs.postgresql.internal.wire.ResponseCollector;
import dev.hrrs.postgresql.internal.wire.ServerNotice;
import dev.hrrs.postgresql.internal.wire.Startup;
import dev.hrrs.streams.spi.Messages;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The live counterpart of one recorded connection. After a loss it logs in again, but never in the
 * middle of a transaction.
 */
public final class ServerSession implements MessageSession {
  private final Origin origin;
  private final Loop loop;
  private final Supplier<KeptBody> bodies;
  private HeldDialogue.@Nullable Listener proxy;
  private @Nullable Startup startup;
  private @Nullable Login login;
  private @Nullable Link link;
  private @Nullable Outcome outcome;
  private boolean lost;

  public ServerSession(Origin origin, Loop loop, Supplier<KeptBody> bodies) {
    this.origin = origin;
    this.loop = loop;
    this.bodies = bodies;
  }

  /** Takes over the connection that a proxy's client has logged in on. */
  public void adopt(Connection connection, String key, HeldDialogue.Listener listener) {
    proxy = listener;
    link = new Link(connection, key);
  }

  /** Null while it has no connection. */
  public @Nullable ConnectionState state() {
    return link == null ? null : link.runner.state();
  }

  @Override
  public void send(HttpRequestRecord message, Outcome listener) {
    outcome = listener;
    try {
      if (Messages.isEndMark(message)) {
        close();
        listener.answered(Messages.NO_ANSWER, 0, System.nanoTime());
      } else if (message.method().equals("CONNECT")) {
        disconnect();
        startup = Startup.parse(message.payload());
        logIn(startup, null);
      } else if (link != null) {
        link.run(message);
      } else if (proxy != null || (lost && message.headers().first(Messages.TRANSACTION) != null)) {
        fail(new EOFException("its transaction was lost with the connection"));
      } else {
        logIn(
            startup != null
                ? startup
                : Startup.of(Startup.VERSION_3, Map.of("client_encoding", "UTF8"))
                    .with("database", Startup.databaseIn(message.uri())),
            message);
      }
    } catch (ProtocolException | IllegalArgumentException malformed) {
      refuse(malformed);
    }
  }

  /** The rest of its transaction must not commit without it. */
  private void refuse(Exception malformed) {
    fail(new ProtocolException("the record is malformed: " + Text.cause(malformed)));
  }

  private void logIn(Startup packet, @Nullable HttpRequestRecord then) {
    login =
        new Login(
            origin,
            loop,
            packet,
            bodies.get(),
            new Login.Callback() {
              @Override
              public void loggedIn(Connection connection, String key, ResponseCollector greeting) {
                Link opened = new Link(connection, key);
                login = null;
                link = opened;
                lost = false;
                Payload said = greeting.release();
                requireNonNull(outcome).connected();
                if (then == null) {
                  answer(
                      RecordedResponse.of(Messages.DONE, Headers.EMPTY, said), System.nanoTime());
                  return;
                }
                try {
                  opened.run(then);
                } catch (IllegalArgumentException malformed) {
                  refuse(malformed);
                }
              }

              @Override
              public void failed(IOException cause) {
                fail(cause);
              }
            });
  }

  private void answer(RecordedResponse response, long firstByteNanos) {
    Outcome listener = requireNonNull(outcome);
    outcome = null;
    listener.answered(response, firstByteNanos, System.nanoTime());
  }

  private void fail(IOException cause) {
    Outcome listener = outcome;
    close();
    lost = true;
    if (listener != null) {
      listener.failed(cause);
    }
  }

  /**
   * A server notices a closed connection only when it next writes, so the statement is cancelled
   * too.
   */
  @Override
  public void expire() {
    if (link != null) {
      link.cancel();
    }
    fail(new SocketTimeoutException(link == null ? "no connection" : "no response"));
  }

  @Override
  public void close() {
    outcome = null;
    disconnect();
  }

  private void disconnect() {
    Link open = link;
    link = null;
    if (login != null) {
      login.giveUp();
      login = null;
    }
    if (open != null) {
      open.runner.discard();
      open.connection.write(PgMessage.of('X').done().whole());
      open.connection.closeInStages();
    }
  }

  /** One connection that has logged in. */
  private final class Link implements Protocol {
    final Connection connection;
    final RoundRunner runner;
    private final String key;
    private boolean cancelling;
    private @Nullable Runnable afterCancel;

    Link(Connection connection, String key) {
      this.connection = connection;
      this.key = key;
      runner =
          new RoundRunner(
              connection,
              bodies,
              bytes -> {
                if (proxy != null) {
                  proxy.pushed(bytes, null);
                }
              });
      connection.speak(this);
    }

    void run(HttpRequestRecord message) {
      RecordedResponse recorded = message.response();
      Outcome awaited = outcome;
      if (recorded != null
          && recorded.duration() != null
          && ServerNotice.CANCELLED.equals(recorded.headers().first(ServerNotice.HEADER))) {
        loop.after(
            recorded.duration().toNanos(),
            () -> {
              if (Objects.equals(outcome, awaited)) {
                cancel();
              }
            });
      }
      // A guard's rounds end where the server asks for a COPY's data.

      runner.run(
          message,
          proxy != null
              || (recorded != null
                  && recorded.payload().isComplete()
                  && recorded.headers().first(Messages.TRANSACTION) != null),
          (response, nanos) -> {
            // A cancel that is still on its way could hit the next statement.

            afterCancel =
                () -> {
                  if (Objects.equals(outcome, awaited)) {
                    answer(numberedAs(recorded, response), nanos);
                  }
                };
            if (!cancelling) {
              answerNow();
            }
          });
    }

    /**
     * A replay's output keeps its requests' headers, and its responses must count in step with
     * them.
     */
    private static RecordedResponse numberedAs(
        @Nullable RecordedResponse recorded, RecordedResponse live) {
      String number = recorded == null ? null : recorded.headers().first(Messages.TRANSACTION);
      return number == null || live.headers().first(Messages.TRANSACTION) == null
          ? live
          : live.withHeaders(live.headers().with(Messages.TRANSACTION, number));
    }

    private void answerNow() {
      Runnable held = afterCancel;
      afterCancel = null;
      if (held != null) {
        held.run();
      }
    }

    void cancel() {
      cancelling = true;
      ServerConnector.cancel(
          origin,
          loop,
          Startup.request(Startup.CANCEL, key),
          () -> {
            cancelling = false;
            answerNow();
          });
    }

    @Override
    public void onBytes(byte[] bytes, int from, int to) {
      try {
        runner.incoming.read(bytes, from, to);
      } catch (ProtocolException invalid) {
        onClosed(invalid);
      }
    }

    @Override
    public void onInputEnd() {
      onClosed(null);
    }

    @Override
    public void onDrain() {
      // A proxy's client decides when its connection ends.

      if (proxy == null) {
        onClosed(null);
      }
    }

    @Override
    public void onClosed(@Nullable IOException cause) {
      if (!equals(link)) {
        return;
      }
      if (runner.hasError()) {
        link = null;
        lost = true;
        connection.close();
        runner.finish();
      } else {
        fail(cause != null ? cause : new EOFException("the server closed the connection"));
      }
      if (proxy != null) {
        proxy.targetClosed();
      }
    }
  }
}
