package dev.hrrs.net.internal.raw;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Dialer;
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
import dev.hrrs.net.spi.message.RawDecoder;
import dev.hrrs.streams.spi.Units;
import java.util.List;
import java.util.Set;

/** {@code raw-tcp://HOST:PORT}. */
public final class RawProtocol implements MessageProtocol {
  static final String SCHEME = "tcp";

  /** For {@link java.util.ServiceLoader}. */
  public RawProtocol() {}

  @Override
  public List<String> urlSchemes() {
    return List.of("raw-tcp");
  }

  @Override
  public String recordScheme() {
    return SCHEME;
  }

  @Override
  public TargetUrl complete(TargetUrl given) {
    if (given.port() < 0
        || !given.prefix().isEmpty()
        || given.user() != null
        || !Set.of("tls").containsAll(given.parameters().keySet())) {
      throw new IllegalArgumentException("give raw-tcp://HOST:PORT, and ?tls after it for TLS");
    }
    asksForTls(given);
    return given;
  }

  private static boolean asksForTls(TargetUrl url) {
    String value = url.parameters().getOrDefault("tls", "false");
    return value.isEmpty() || Units.bool(value);
  }

  /** A flag for TLS asks for it too, unless the URL says otherwise. */
  static void connect(Origin origin, Loop loop, Dialer.Callback callback) {
    origin.connect(
        loop,
        origin.url().parameters().isEmpty()
            ? origin.route().tls() != null
            : asksForTls(origin.url()),
        callback);
  }

  @Override
  public boolean recognizes(byte[] bytes, int from, int to) {
    return false;
  }

  @Override
  public MessageDecoder newDecoder(ConnectionRecorder recorder, Framing framing) {
    return new RawDecoder(recorder, SCHEME, framing);
  }

  @Override
  public boolean mayWrite(HttpRequestRecord record) {
    return true;
  }

  @Override
  public MessageSession newSession(Origin origin, Loop loop, MessageSession.Settings settings) {
    return new RawSession(origin, loop, settings);
  }

  @Override
  public Protocol accept(Connection client, ProxyEntry entry) {
    RawEntrance entrance = new RawEntrance(client, entry);
    entrance.start();
    return entrance;
  }
}
