package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.http.spi.GorMessages;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * {@code gor-ws://} and {@code gor-wss://}: each of GoReplay's messages as one binary message of a
 * WebSocket.
 */
public abstract class GorWebSocketStore extends TwoStepStore {
  /** Without TLS. */
  public static final class Plain extends GorWebSocketStore {
    /** For {@link java.util.ServiceLoader}. */
    public Plain() {
      super("gor-ws");
    }
  }

  /** With TLS. */
  public static final class Secure extends GorWebSocketStore {
    /** For {@link java.util.ServiceLoader}. */
    public Secure() {
      super("gor-wss");
    }
  }

  private GorWebSocketStore(String scheme) {
    super(scheme);
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options) {
    throw new IllegalArgumentException(scheme() + ":// can only be written");
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings)
      throws IOException {
    WebAddress server =
        WebAddress.of(URI.create(location.toString().substring("gor-".length())), settings);
    return () ->
        new LinkWriter(
            server.name(),
            loop -> WebSocketLink.dial(server, loop),
            settings,
            GorWebSocketStore::encode);
  }

  private static List<Link.Message> encode(HttpRequestRecord record)
      throws RecordRejectedException {
    List<Link.Message> messages = new ArrayList<>();
    for (GorMessage message : GorMessages.of(record, true)) {
      messages.add(new Link.Message(Payload.adopt(message.toBytes()), false));
    }
    return messages;
  }
}
