package dev.hrrs.net.spi.websocket;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.MessageDecoder;
import dev.hrrs.streams.spi.Messages;
import java.net.ProtocolException;
import org.jspecify.annotations.Nullable;

/** Makes a record of each message on a WebSocket, in both directions. Pings and pongs give none. */
public final class WebSocketDecoder implements MessageDecoder {
  private final HttpRequestRecord upgrade;
  private final ConnectionRecorder recorder;
  private final WebSocketReader client;
  private final WebSocketReader server;
  private long nowMicros;

  /** {@code upgrade} was answered with 101. */
  public WebSocketDecoder(HttpRequestRecord upgrade, ConnectionRecorder recorder) {
    this.upgrade = upgrade.toBuilder().headers(Headers.EMPTY).response(null).build();
    this.recorder = recorder;
    recorder.followOn(upgrade.timestamp());
    Headers agreed = requireNonNull(upgrade.response()).headers();
    client =
        new WebSocketReader(
            agreed, recorder::newBody, (opcode, payload) -> record(opcode, payload, null));
    server =
        new WebSocketReader(
            agreed,
            recorder::newBody,
            (opcode, payload) -> record(opcode, payload, Direction.PUSH));
  }

  private void record(int opcode, Payload payload, @Nullable Direction direction) {
    if (opcode <= WebSocketReader.CLOSE) {
      recorder.add(
          recorder
              .stamp(Messages.onWebSocket(upgrade, WebSocketReader.methodOf(opcode)), nowMicros)
              .direction(direction)
              .payload(payload)
              .build());
    }
  }

  @Override
  public void fromClient(byte[] bytes, int from, int to, long micros) throws ProtocolException {
    nowMicros = micros;
    client.read(bytes, from, to);
  }

  @Override
  public void fromServer(byte[] bytes, int from, int to, long micros) throws ProtocolException {
    nowMicros = micros;
    server.read(bytes, from, to);
  }

  @Override
  public void end(long micros, boolean whole) {
    client.end();
    server.end();
    recorder.addEnd(Messages.onWebSocket(upgrade, "CLOSE"), micros);
  }

  @Override
  public long footprint() {
    return client.footprint() + server.footprint();
  }
}
