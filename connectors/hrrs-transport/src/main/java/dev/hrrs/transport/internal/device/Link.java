package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.websocket.WebSocketEndpoint;
import dev.hrrs.streams.spi.FieldValues;
import java.util.concurrent.CompletableFuture;

/** A connection that an output has made. It is used only on its loop. */
interface Link {
  /** Makes links to one address. */
  interface Dialing {
    /** Called on the loop. The result fails if no connection can be made. */
    CompletableFuture<Link> dial(Loop loop);
  }

  Connection connection();

  boolean isOpen();

  /** It goes out at the connection's next flush. */
  void send(Message message);

  /** In good order. */
  void close();

  /** A body, and whether a WebSocket would call it text. */
  record Message(Payload body, boolean isText) {
    static Message of(HttpRequestRecord record, Payload body) {
      return new Message(
          body,
          !record.method().equals("BINARY")
              && FieldValues.textOrBytes(body.bytes(), 0, body.size()) instanceof String);
    }

    void sendOn(WebSocketEndpoint socket) {
      socket.send(isText ? "TEXT" : "BINARY", body);
    }
  }
}
