package dev.hrrs.transport.internal.device;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.http.ConnectionPool;
import dev.hrrs.net.spi.http.HttpCall;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.HttpVersion;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.websocket.WebSocketEndpoint;
import java.io.IOException;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;

/** A WebSocket that an output sends on. What the server sends is read and dropped. */
final class WebSocketLink implements Link, WebSocketEndpoint.Listener {
  private final Connection connection;
  private final WebSocketEndpoint socket;

  private WebSocketLink(Connection connection, Headers agreed) {
    this.connection = connection;
    socket =
        new WebSocketEndpoint(
            connection,
            agreed,
            () -> new KeptBody(new AtomicLong(), 0, HttpStream.UNKNOWN_LENGTH),
            this);
    socket.keepAlive(WebSocketPeer.PING_PERIOD);
  }

  static CompletableFuture<Link> dial(WebAddress server, Loop loop) {
    AtomicReference<Link> made = new AtomicReference<>();
    return upgrade(
            server,
            loop,
            (connection, agreed) -> {
              WebSocketLink link = new WebSocketLink(connection, agreed);
              made.set(link);
              return link.socket;
            })
        .thenApply(done -> made.get());
  }

  /** Asks for a WebSocket. A server that refuses for good gives a ProtocolException. */
  static CompletableFuture<Boolean> upgrade(
      WebAddress server, Loop loop, BiFunction<Connection, Headers, Protocol> endpoints) {
    MessageHead request =
        server.head("GET", server.target(), WebSocketEndpoint.upgrading(Headers.EMPTY));
    HttpCall call =
        new HttpCall(request, Payload.EMPTY, Duration.ofSeconds(10)) {
          @Override
          protected void onSwitch(HttpStream stream, MessageHead head) {
            if (WebSocketEndpoint.accepts(request.headers(), head.headers())) {
              stream.upgrade(endpoints.apply(stream.connection(), head.headers()));
            } else {
              stream.abort();
              response.completeExceptionally(
                  new ProtocolException("its 101 does not answer our request for a WebSocket"));
            }
          }
        };
    new ConnectionPool(server.origin(), loop, 0).newClient(1).open(HttpVersion.HTTP_1, call);
    return call.response.thenCompose(
        head -> {
          String refusal = "it answered " + head.status() + ", and opened no WebSocket";
          return head.status() == 101
              ? CompletableFuture.completedFuture(true)
              : CompletableFuture.failedFuture(
                  head.status() >= 500 ? new IOException(refusal) : new ProtocolException(refusal));
        });
  }

  @Override
  public Connection connection() {
    return connection;
  }

  @Override
  public boolean isOpen() {
    return socket.isOpen();
  }

  @Override
  public void send(Message message) {
    message.sendOn(socket);
  }

  @Override
  public void close() {
    socket.close();
  }

  @Override
  public void onMessage(String method, Payload payload) {}

  @Override
  public void onWritable() {}

  @Override
  public void onClosed(IOException cause) {}
}
