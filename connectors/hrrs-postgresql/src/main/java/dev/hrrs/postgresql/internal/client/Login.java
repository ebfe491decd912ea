package dev.hrrs.postgresql.internal.client;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Dialer;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.postgresql.internal.wire.MessageBuffer;
import dev.hrrs.postgresql.internal.wire.Octets;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import dev.hrrs.postgresql.internal.wire.ResponseCollector;
import dev.hrrs.postgresql.internal.wire.ServerNotice;
import dev.hrrs.postgresql.internal.wire.Startup;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Connects and logs in, as the URL's user and to its database where it names them. */
final class Login implements Dialer.Callback, Protocol {
  private static final int LONGEST_MESSAGE = 64 << 10;

  /** Hears the outcome, once. */
  interface Callback {
    /** {@code key} cancels its statements. The callback must speak on the connection. */
    void loggedIn(Connection connection, String key, ResponseCollector greeting);

    void failed(IOException cause);
  }

  private final Startup startup;
  private final @Nullable String password;
  private final ResponseCollector greeting;
  private final Callback callback;
  private final MessageBuffer received = new MessageBuffer(false);
  private @Nullable Connection connection;
  private @Nullable Authenticator authenticator;
  private String key = "";
  private boolean accepted;
  private boolean over;

  Login(Origin origin, Loop loop, Startup recorded, KeptBody body, Callback callback) {
    TargetUrl url = origin.url();
    Map<String, String> parameters = new LinkedHashMap<>(recorded.parameters());
    // Without a database the server takes the user's name, and that may be about to change.

    parameters.put("database", recorded.database());
    parameters.keySet().removeIf(name -> name.startsWith("_pq_."));
    startup =
        Startup.of(Startup.VERSION_3, parameters)
            .with("user", url.user())
            .with("database", Startup.databaseIn(url.prefix()));
    String given = url.password() != null ? url.password() : System.getenv("PGPASSWORD");
    password = given == null ? null : Octets.ofText(given);
    greeting = new ResponseCollector(body);
    this.callback = callback;
    ServerConnector.connect(origin, loop, this);
  }

  @Override
  public void connected(Connection opened) {
    connection = opened;
    opened.speak(this);
    if (over) {
      opened.close();
    } else if (startup.user().isEmpty()) {
      failed(
          Authenticator.failure(
              "the recording has no login for this connection; give a user in the URL"));
    } else {
      authenticator = new Authenticator(startup.user(), password, opened, this::failed);
      opened.write(startup.packet().asByteBuffer());
      opened.flush();
    }
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    received.add(bytes, from, to);
    try {
      for (PgMessage message; !over && (message = received.take(LONGEST_MESSAGE)) != null; ) {
        read(message);
      }
    } catch (IOException refused) {
      failed(refused);
    } catch (IllegalArgumentException malformed) {
      failed(new ProtocolException(Text.cause(malformed)));
    }
  }

  private void read(PgMessage message) throws IOException {
    switch (message.type()) {
      case 'R' -> {
        requireNonNull(authenticator).answer(message);
        accepted = message.read().i32() == Authenticator.OK;
      }
      case 'K' -> key = message.read().rest();
      case 'E' -> throw Authenticator.failure(Text.printable(ServerNotice.of(message).text('M')));
      case 'Z' -> {
        if (!accepted) {
          throw Authenticator.failure("the server did not finish the authentication");
        }
        over = true;
        greeting.add(message);
        callback.loggedIn(requireNonNull(connection), key, greeting);
        connection.redeliver(received.takeRest());
      }
      default -> greeting.add(message);
    }
  }

  /** The callback hears nothing more. */
  void giveUp() {
    over = true;
    greeting.release();
    if (connection != null) {
      connection.close();
    }
  }

  @Override
  public void failed(IOException cause) {
    if (!over) {
      giveUp();
      callback.failed(cause);
    }
  }

  @Override
  public void onInputEnd() {
    onClosed(null);
  }

  @Override
  public void onDrain() {
    onClosed(null);
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    failed(
        cause != null
            ? cause
            : new EOFException("the server closed the connection during the login"));
  }
}
