package dev.hrrs.postgresql.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.net.spi.message.MessageDecoder;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.net.spi.message.MessageSession;
import dev.hrrs.net.spi.message.ProxyEntry;
import dev.hrrs.postgresql.internal.client.Authenticator;
import dev.hrrs.postgresql.internal.client.ServerConnector;
import dev.hrrs.postgresql.internal.client.ServerSession;
import dev.hrrs.postgresql.internal.proxy.ClientEntrance;
import dev.hrrs.postgresql.internal.sql.SqlPasswords;
import dev.hrrs.postgresql.internal.sql.SqlStatement;
import dev.hrrs.postgresql.internal.wire.ConnectionState;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import dev.hrrs.postgresql.internal.wire.Round;
import dev.hrrs.postgresql.internal.wire.RoundDecoder;
import dev.hrrs.postgresql.internal.wire.RoundHeaders;
import dev.hrrs.postgresql.internal.wire.ServerNotice;
import dev.hrrs.postgresql.internal.wire.Startup;
import dev.hrrs.streams.spi.Messages;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** {@code postgresql://USER:PASSWORD@HOST:PORT/DATABASE}. */
public final class PostgresProtocol implements MessageProtocol {

  /** For {@link java.util.ServiceLoader}. */
  public PostgresProtocol() {}

  @Override
  public List<String> urlSchemes() {
    return List.of("postgresql", "postgres");
  }

  @Override
  public String recordScheme() {
    return ConnectionState.SCHEME;
  }

  @Override
  public TargetUrl complete(TargetUrl given) {
    given
        .parameters()
        .forEach(
            (name, value) -> {
              if (!name.equals("sslmode") || !ServerConnector.MODES.contains(value)) {
                throw new IllegalArgumentException(
                    "its only parameter is sslmode, with one of "
                        + String.join(", ", ServerConnector.MODES));
              }
            });
    if ((given.user() + Startup.databaseIn(given.prefix()) + given.password()).indexOf(0) >= 0) {
      throw new IllegalArgumentException("it holds a NUL");
    }
    return new TargetUrl(
        given.scheme(),
        given.host(),
        given.port() < 0 ? 5432 : given.port(),
        given.prefix(),
        null,
        given.user(),
        given.password(),
        given.parameters());
  }

  @Override
  public boolean recognizes(byte[] bytes, int from, int to) {
    return RoundDecoder.recognizes(bytes, from, to);
  }

  @Override
  public MessageDecoder newDecoder(ConnectionRecorder recorder, Framing framing) {
    return new RoundDecoder(recorder);
  }

  @Override
  public HttpRequestRecord forStorage(HttpRequestRecord record) {
    if (!record.method().equals("QUERY")
        || Messages.isPush(record)
        || !(mentionsPassword(record.payload().asByteBuffer())
            || record.group().toLowerCase(Locale.ROOT).contains("password"))) {
      return record;
    }
    try {
      HttpRequestRecord stripped = RoundHeaders.withSql(record, SqlPasswords::leftOut);
      RecordedResponse response = record.response();
      return response == null || stripped.equals(record)
          ? stripped
          : stripped.toBuilder()
              .response(response.withPayload(withoutQuotes(response.payload())))
              .build();
    } catch (IllegalArgumentException malformed) {
      return record.toBuilder()
          .payload(Payload.EMPTY.withState(Payload.State.REMOVED, record.payload().size()))
          .build();
    }
  }

  private static Payload withoutQuotes(Payload response) {
    return PgMessage.join(
            PgMessage.split(response).stream()
                .map(
                    message ->
                        message.isOneOf("EN")
                            ? ServerNotice.of(message).withoutQuotes().toMessage(message.type())
                            : message)
                .toList())
        .withState(response.state(), response.missingBytes());
  }

  private static boolean mentionsPassword(ByteBuffer bytes) {
    long lastEight = 0;
    for (int i = 0; i < bytes.limit(); i++) {
      lastEight = lastEight << 8 | (bytes.get(i) & 0xff) | 0x20;
      if (lastEight == 0x70617373776f7264L) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean mayWrite(HttpRequestRecord record) {
    try {
      return Round.of(record).sqlStatements().stream().anyMatch(SqlStatement::mayWrite);
    } catch (IllegalArgumentException malformed) {
      return false;
    }
  }

  @Override
  public @Nullable String objection(HttpRequestRecord record) {
    return record.group().contains(Round.UNKNOWN_STATEMENT)
        ? "its statement was prepared before the recording began; record connections from their"
            + " start"
        : null;
  }

  @Override
  public boolean mayKeepLock(HttpRequestRecord record) {
    return record.group().toLowerCase(Locale.ROOT).contains("advisory_lock");
  }

  @Override
  public void warmUp(Origin origin) {
    Authenticator.warmUp();
    ServerConnector.warmUp(origin);
  }

  @Override
  public MessageSession newSession(Origin origin, Loop loop, MessageSession.Settings settings) {
    return new ServerSession(origin, loop, settings.bodies());
  }

  @Override
  public Protocol accept(Connection client, ProxyEntry entry) {
    return new ClientEntrance(client, entry);
  }
}
