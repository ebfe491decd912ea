package dev.hrrs.net.spi.message;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.Origin;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A protocol over TCP, which a target's scheme picks. It is found by {@link
 * java.util.ServiceLoader}.
 */
public interface MessageProtocol {

  static List<MessageProtocol> all() {
    return MessageProtocols.ALL;
  }

  /** Null for a target that speaks HTTP. */
  static @Nullable MessageProtocol of(TargetUrl target) {
    return all().stream()
        .filter(protocol -> protocol.urlSchemes().contains(target.scheme()))
        .findFirst()
        .orElse(null);
  }

  List<String> urlSchemes();

  /** The scheme of the records that it sends. */
  String recordScheme();

  /**
   * Refuses a URL that it can't use, and fills in the defaults. The port is -1 where none was
   * given.
   */
  TargetUrl complete(TargetUrl given);

  /**
   * Whether a proxy can stand before its servers. If not, it needs no decoder and accepts no
   * client.
   */
  default boolean isRelayed() {
    return true;
  }

  /**
   * Whether a client of this protocol, and hardly any other, would send these bytes in one packet.
   */
  boolean recognizes(byte[] bytes, int from, int to);

  /** For a connection that is seen from its start, or from where {@link #recognizes} held. */
  MessageDecoder newDecoder(ConnectionRecorder recorder, Framing framing);

  /** The record as it may be stored: without a password that it sets. */
  default HttpRequestRecord forStorage(HttpRequestRecord record) {
    return record;
  }

  /** Why no server could take this record, or null if one could. */
  default @Nullable String objection(HttpRequestRecord record) {
    return null;
  }

  /** Whether what other connections do later may depend on it. */
  boolean mayWrite(HttpRequestRecord record);

  /** Whether its connection may hold a lock from then on, also outside a transaction. */
  default boolean mayKeepLock(HttpRequestRecord record) {
    return false;
  }

  /**
   * Does the slow first-time work of a client, so that it does not count as the target's. It
   * reaches no server.
   */
  default void warmUp(Origin origin) {}

  /** It connects when it has something to send. */
  MessageSession newSession(Origin origin, Loop loop, MessageSession.Settings settings);

  /**
   * Connects a proxy's client to the target, through any TLS and login. Returns what speaks to the
   * client until then.
   */
  Protocol accept(Connection client, ProxyEntry entry);
}
