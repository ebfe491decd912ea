package dev.hrrs.api;

import org.jspecify.annotations.Nullable;

/** The protocol of a record, which follows from its scheme and its method. More may be added. */
public enum RecordKind {
  HTTP,
  WEBSOCKET,
  /** Bytes over TCP, a UNIX socket or UDP. */
  RAW,
  MQTT,
  POSTGRESQL;

  /** Both must fit, since a request behind a proxy may have any scheme. */
  static RecordKind of(@Nullable String scheme, String method) {
    return scheme == null
        ? HTTP
        : switch (scheme) {
          case "ws", "wss" ->
              method.equals("TEXT") || method.equals("BINARY") || method.equals("CLOSE")
                  ? WEBSOCKET
                  : HTTP;
          case "tcp", "unix", "udp" -> method.equals("DATA") ? RAW : HTTP;
          case "mqtt" -> method.equals("PUBLISH") ? MQTT : HTTP;
          case "postgresql" ->
              method.equals("CONNECT") || method.equals("QUERY") ? POSTGRESQL : HTTP;
          default -> HTTP;
        };
  }
}
