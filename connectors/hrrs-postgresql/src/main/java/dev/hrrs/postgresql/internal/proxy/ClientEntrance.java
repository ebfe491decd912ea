package dev.hrrs.postgresql.internal.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Dialer;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.HeldDialogue;
import dev.hrrs.net.spi.message.MessageDecoder;
import dev.hrrs.net.spi.message.ProxyEntry;
import dev.hrrs.postgresql.internal.client.Authenticator;
import dev.hrrs.postgresql.internal.client.ServerConnector;
import dev.hrrs.postgresql.internal.client.ServerSession;
import dev.hrrs.postgresql.internal.wire.MessageBuffer;
import dev.hrrs.postgresql.internal.wire.Octets;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import dev.hrrs.postgresql.internal.wire.RoundDecoder;
import dev.hrrs.postgresql.internal.wire.ServerNotice;
import dev.hrrs.postgresql.internal.wire.Startup;
import java.io.IOException;
import java.net.ProtocolException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * A proxy's client, from its first packet until the server is ready for its queries. The server
 * decides who may come in.
 */
public final class ClientEntrance implements Protocol, Dialer.Callback {
  private static final int LONGEST_MESSAGE = 64 << 10;
  private static final int TLS_HANDSHAKE = 0x16;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Connection client;
  private final ProxyEntry entry;
  private final RoundDecoder decoder;
  private final MessageBuffer fromClient = new MessageBuffer(true);
  private final MessageBuffer fromServer = new MessageBuffer(false);
  private final Deadline deadline;
  private @Nullable Startup startup;
  private @Nullable Connection server;

  /** Set where the proxy proves the client's password to the server. */
  private @Nullable Authenticator authenticator;

  /**
   * Takes the client's answer to a question of the proxy's own. The server's messages wait
   * meanwhile.
   */
  private @Nullable Question question;

  private String key = "";
  private boolean askedForPassword;
  private boolean over;

  private interface Question {
    void answered(String password) throws IOException;
  }

  public ClientEntrance(Connection client, ProxyEntry entry) {
    this.client = client;
    this.entry = entry;
    decoder = new RoundDecoder(entry.recorder());
    deadline = new Deadline(client.loop(), () -> refuse("57014", "the login took too long"));
    deadline.in(entry.origin().route().connectTimeout().toNanos());
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    fromClient.add(bytes, from, to);
    proceed();
  }

  private void proceed() {
    try {
      while (!over && (startup == null ? readOpening() : readPassword() || readServer())) {
        client.flush();
      }
      if (!over && fromClient.size() > 2 * LONGEST_MESSAGE) {
        throw new ProtocolException("too much came before the login had ended");
      }
    } catch (IOException | IllegalArgumentException invalid) {
      entry.recorder().note("logins were refused as malformed");
      refuse("08P01", Text.cause(invalid));
    }
  }

  private boolean readOpening() throws ProtocolException {
    SSLContext tls = client.isSecure() ? null : entry.serverTls();
    if (tls != null && fromClient.peek() == TLS_HANDSHAKE) {
      byte[] hello = fromClient.takeRest();
      startTls(tls);
      client.unread(hello, 0, hello.length);
      return false;
    }
    Startup packet = fromClient.takeStartup();
    if (packet == null) {
      return false;
    }
    if (packet.isLogin()) {
      startup = packet;
      decoder.fromClient(
          packet.packet().bytes(), 0, packet.packet().size(), ConnectionRecorder.nowMicros());
      ServerConnector.connect(entry.origin(), client.loop(), this);
    } else if (packet.code() == Startup.CANCEL) {
      over = true;
      deadline.cancel();
      // The client takes the end of this connection to mean that the server has the request.

      ServerConnector.cancel(entry.origin(), client.loop(), packet.packet(), client::closeInStages);
    } else if (fromClient.size() > 0) {
      throw new ProtocolException("unencrypted data follows a request for encryption");
    } else {
      boolean agrees = tls != null && packet.code() == Startup.TLS;
      client.write(new byte[] {(byte) (agrees ? 'S' : 'N')}, 0, 1);
      if (tls != null && agrees) {
        startTls(tls);
      }
    }
    return true;
  }

  private void startTls(SSLContext tls) {
    SSLEngine engine = tls.createSSLEngine();
    engine.setUseClientMode(false);
    engine.setHandshakeApplicationProtocolSelector(
        (unused, offered) -> offered.contains("postgresql") ? "postgresql" : "");
    client.startTls(engine, chosen -> {});
  }

  @Override
  public void connected(Connection opened) {
    server = opened;
    opened.speak(new FromServer());
    if (over) {
      opened.close();
      return;
    }
    opened.write(
        requireNonNull(startup)
            .with("database", Startup.databaseIn(entry.origin().url().prefix()))
            .packet()
            .asByteBuffer());
    opened.flush();
    proceed();
  }

  @Override
  public void failed(IOException cause) {
    entry.unreachable(cause);
    refuse("08001", "the database cannot be reached");
  }

  /** A query that the client has sent ahead stays in the buffer. */
  private boolean readPassword() throws IOException {
    PgMessage message =
        server != null && fromClient.peek() == 'p' ? fromClient.take(LONGEST_MESSAGE) : null;
    if (message == null) {
      return false;
    }
    Question asked = question;
    question = null;
    if (asked != null) {
      asked.answered(message.read().string());
    } else {
      requireNonNull(server).write(message.whole());
      server.flush();
    }
    return true;
  }

  private boolean readServer() throws IOException {
    PgMessage message = question == null ? fromServer.take(LONGEST_MESSAGE) : null;
    if (message == null) {
      return false;
    }
    if (message.type() == 'R') {
      authenticate(message);
      return true;
    }
    client.write(message.whole());
    decoder.fromServer(message.bytes(), 0, message.size(), ConnectionRecorder.nowMicros());
    key = message.type() == 'K' ? message.read().rest() : key;
    if (message.type() == 'Z') {
      enter();
    } else if (message.type() == 'E') {
      close();
    }
    return true;
  }

  private void authenticate(PgMessage request) throws IOException {
    PgMessage.Reader fields = request.read();
    int code = fields.i32();
    boolean wasAsked = askedForPassword;
    askedForPassword = true;
    if (authenticator != null) {
      authenticator.answer(request);
      if (code == Authenticator.OK) {
        client.write(request.whole());
      }
    } else if (code == Authenticator.SASL) {
      offerSasl(request, Authenticator.mechanisms(fields));
    } else if (code == Authenticator.OK
        && !wasAsked
        && entry.checksPassword()
        && entry.origin().url().password() != null) {
      checkPassword(request, Octets.ofText(entry.origin().url().password()));
    } else {
      client.write(request.whole());
    }
  }

  /** SCRAM binds itself to the server's certificate, which is meant to keep a proxy out. */
  private void offerSasl(PgMessage request, List<String> mechanisms) {
    List<String> unbound = mechanisms.stream().filter(name -> !name.endsWith("-PLUS")).toList();
    Connection upstream = requireNonNull(server);
    if (unbound.size() == mechanisms.size() || client.showsCertificateOf(upstream)) {
      client.write(request.whole());
    } else if (!client.isSecure()) {
      PgMessage.Writer offer = PgMessage.of('R').i32(Authenticator.SASL);
      unbound.forEach(offer::string);
      client.write(offer.u8(0).done().whole());
    } else {
      client.write(PgMessage.of('R').i32(Authenticator.CLEAR_TEXT).done().whole());
      question =
          password -> {
            authenticator =
                new Authenticator(
                    requireNonNull(startup).user(),
                    password,
                    upstream,
                    cause -> refuse("28000", Text.cause(cause)));
            authenticator.answer(request);
          };
    }
  }

  private void checkPassword(PgMessage accepted, String expected) {
    byte[] salt = new byte[4];
    RANDOM.nextBytes(salt);
    client.write(PgMessage.of('R').i32(Authenticator.MD5).octets(Octets.of(salt)).done().whole());
    String user = requireNonNull(startup).user();
    question =
        given -> {
          String named = requireNonNullElse(entry.origin().url().user(), "");
          if ((named.isEmpty() || Octets.ofText(named).equals(user))
              && MessageDigest.isEqual(
                  given.getBytes(ISO_8859_1),
                  Authenticator.md5(user, expected, Octets.of(salt)).getBytes(ISO_8859_1))) {
            client.write(accepted.whole());
          } else {
            refuse(
                "28P01", "password authentication failed for user \"" + Octets.toText(user) + "\"");
          }
        };
  }

  private void enter() {
    over = true;
    deadline.cancel();
    client.flush();
    Connection upstream = requireNonNull(server);
    Startup login = requireNonNull(startup);
    entry.entered(
        new ProxyEntry.Passage() {
          @Override
          public Connection upstream() {
            return upstream;
          }

          @Override
          public MessageDecoder decoder() {
            return decoder;
          }

          @Override
          public HeldDialogue hold(HeldDialogue.Listener listener) {
            ServerSession session =
                new ServerSession(entry.origin(), client.loop(), entry.recorder()::newBody);
            session.adopt(upstream, key, listener);
            return new RoundDialogue(entry.recorder(), decoder.state(), session, login);
          }
        });
    upstream.redeliver(fromServer.takeRest());
    client.redeliver(fromClient.takeRest());
  }

  private void refuse(String code, String why) {
    if (!over) {
      client.write(ServerNotice.fatal(code, why).whole());
      close();
    }
  }

  private void close() {
    if (!over) {
      over = true;
      deadline.cancel();
      decoder.end(ConnectionRecorder.nowMicros(), true);
      client.closeInStages();
      if (server != null) {
        server.closeInStages();
      }
    }
  }

  @Override
  public void onInputEnd() {
    close();
  }

  @Override
  public void onDrain() {
    refuse("57P01", "the proxy is stopping");
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    if (cause instanceof SSLException) {
      entry.recorder().note("clients failed in the TLS handshake");
    }
    close();
  }

  private final class FromServer implements Protocol {
    @Override
    public void onBytes(byte[] bytes, int from, int to) {
      fromServer.add(bytes, from, to);
      proceed();
    }

    @Override
    public void onInputEnd() {
      onClosed(null);
    }

    @Override
    public void onDrain() {}

    @Override
    public void onClosed(@Nullable IOException cause) {
      refuse("08006", "the database closed the connection");
    }
  }
}
