package dev.hrrs.transport.internal.device;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.websocket.WebSocketEndpoint;
import java.io.IOException;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.function.Consumer;

/** A WebSocket whose messages are an input's records. */
final class WebSocketPeer extends Peer implements WebSocketEndpoint.Listener {
  static final Duration PING_PERIOD = Duration.ofSeconds(30);

  final WebSocketEndpoint socket;
  private final String scheme;
  private final String path;
  private final Consumer<IOException> ended;

  WebSocketPeer(
      PeerInput input,
      Connection connection,
      String scheme,
      String path,
      Headers agreed,
      boolean isClient,
      Consumer<IOException> ended) {
    super(input, connection);
    this.scheme = scheme;
    this.path = path;
    this.ended = ended;
    socket =
        new WebSocketEndpoint(
            connection,
            agreed,
            () ->
                new KeptBody(
                    input.bodyBudget, input.options.maxPayloadBytes(), HttpStream.UNKNOWN_LENGTH),
            this,
            isClient);
    socket.keepAlive(PING_PERIOD);
  }

  @Override
  public void onMessage(String method, Payload payload) {
    if (!payload.isComplete()) {
      skip(
          -1,
          payload.missingBytes() > 0 ? Skip.TOO_LARGE : Skip.DAMAGED,
          "a message was over --max-payload-size, or broke off");
    } else if (!method.equals("CLOSE")) {
      submit(input.stamper.next().scheme(scheme).method(method).uri(path).payload(payload));
    }
    pauseIfFull();
  }

  @Override
  public void onWritable() {}

  @Override
  public void onClosed(IOException cause) {
    if (cause instanceof ProtocolException) {
      skip(-1, Skip.DAMAGED, Text.cause(cause));
    }
    ended.accept(cause);
  }

  @Override
  void send(HttpRequestRecord record, Payload body) {
    Link.Message.of(record, body).sendOn(socket);
  }

  @Override
  void close() {
    socket.close();
  }

  @Override
  void stopReading() {
    closeWhenAnswered();
  }
}
