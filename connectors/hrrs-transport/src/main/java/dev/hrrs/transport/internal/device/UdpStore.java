package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.Retries;
import dev.hrrs.streams.spi.StoreBatchWriter;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.nio.channels.DatagramChannel;
import java.nio.channels.UnresolvedAddressException;
import java.util.List;
import java.util.Map;

/** {@code udp://HOST:PORT}: each datagram is a message. */
public final class UdpStore extends TwoStepStore {
  static final int MAX_DATAGRAM_BYTES = 65_507;

  /** For {@link java.util.ServiceLoader}. */
  public UdpStore() {
    super("udp");
  }

  private static StoreAddress addressOf(URI location, Map<String, String> settings) {
    StoreAddress address = new StoreAddress(location, settings, List.of());
    address.requireNoPath();
    address.port(-1);
    return address;
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options) {
    StoreAddress address = addressOf(location, options.settings());
    return () -> new UdpInput(address, options).start();
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings) {
    StoreAddress address = addressOf(location, settings);
    return () -> new Sender(address);
  }

  static Payload datagramOf(HttpRequestRecord record, OutgoingBody bodies)
      throws RecordRejectedException {
    Payload body = bodies.of(record);
    if (OutgoingBody.isNoMessage(record) || body.size() > MAX_DATAGRAM_BYTES) {
      throw new RecordRejectedException(
          body.size() > MAX_DATAGRAM_BYTES
              ? "its " + body.size() + " bytes do not fit in a datagram"
              : "it is the end of a connection, and no message");
    }
    return body;
  }

  /** Nothing tells whether a datagram has arrived. */
  private static final class Sender extends StoreBatchWriter<Payload> {
    private final StoreAddress address;
    private final OutgoingBody bodies;
    private final DatagramChannel channel =
        DatagramChannel.open().setOption(StandardSocketOptions.SO_BROADCAST, true);

    Sender(StoreAddress address) throws IOException {
      super(address.name(), address.patience());
      this.address = address;
      bodies = new OutgoingBody(address.settings());
    }

    @Override
    public boolean isPrompt() {
      return true;
    }

    @Override
    protected Payload encode(HttpRequestRecord record) throws RecordRejectedException {
      return datagramOf(record, bodies);
    }

    @Override
    protected void send(List<Item<Payload>> items) throws IOException {
      InetSocketAddress to = address.socket();
      try {
        for (Item<Payload> item : items) {
          channel.send(item.value().asByteBuffer(), to);
          item.acknowledge();
        }
      } catch (SocketException | UnresolvedAddressException away) {
        throw new Retries.TransientException(
            to.isUnresolved() ? "the name is unknown" : Text.cause(away), away);
      }
    }

    @Override
    protected void disconnect() throws IOException {
      channel.close();
    }
  }
}
