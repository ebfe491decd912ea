package dev.hrrs.mqtt.internal;

import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Dialer;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.Tunnel;
import dev.hrrs.net.spi.http.Origin;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.mqtt.MqttConnectMessage;
import io.netty.handler.codec.mqtt.MqttDecoder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Stands between a client and Moquette, which publishes a will without asking whether its user may.
 * It checks the will in the first packet, and lets no second CONNECT through.
 */
final class BrokerGate implements Protocol, Dialer.Callback {
  private static final int CONNECT = 1;
  private static final int MAX_CONNECT_BYTES = 128 << 10;
  private static final long CONNECT_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** A CONNACK of 3.1.1 that says "not authorized". */
  private static final byte[] REFUSAL = {0x20, 2, 0, 5};

  private final Connection client;
  private final Origin broker;
  private final AccessList access;
  private final int maxBytes;
  private final ByteArrayOutputStream early = new ByteArrayOutputStream();
  private @Nullable Tunnel tunnel;
  private boolean admitted;

  // Where the client's stream stands: the bytes left of a packet, or else how many of a fixed
  // header have come.
  private long packets;
  private long left;
  private long length;
  private int headerBytes;

  BrokerGate(Connection client, Origin broker, AccessList access, int maxBytes) {
    this.maxBytes = maxBytes;
    this.client = client;
    this.broker = broker;
    this.access = access;
    client
        .loop()
        .after(
            CONNECT_NANOS,
            () -> {
              if (tunnel == null) {
                client.close();
              }
            });
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    if (!follow(bytes, from, to)) {
      client.close();
    } else if (tunnel != null) {
      tunnel.onBytes(bytes, from, to);
    } else {
      early.write(bytes, from, to - from);
      if (!admitted && packets > 0 && (packets > 1 || left == 0)) {
        admit();
      } else if (!admitted && early.size() > MAX_CONNECT_BYTES) {
        client.close();
      }
    }
  }

  /** False if a packet is out of place. */
  private boolean follow(byte[] bytes, int from, int to) {
    for (int at = from; at < to; ) {
      if (left > 0) {
        int passed = (int) Math.min(left, to - at);
        at += passed;
        left -= passed;
        continue;
      }
      int next = bytes[at++] & 0xff;
      if (headerBytes++ == 0) {
        length = 0;
        if ((next >> 4 == CONNECT) != (packets == 0)) {
          return false;
        }
      } else {
        length |= (long) (next & 0x7f) << (7 * (headerBytes - 2));
        if (next < 0x80) {
          if (length > maxBytes) {
            return access.refuse(
                "a message of " + length + " bytes, which is over max-payload-size");
          }
          left = length;
          headerBytes = 0;
          packets++;
        } else if (headerBytes == 5) {
          return false;
        }
      }
    }
    return true;
  }

  /** By the decoder that Moquette uses, so that both see the same will. */
  private void admit() {
    EmbeddedChannel decoder = new EmbeddedChannel(new MqttDecoder(MAX_CONNECT_BYTES));
    decoder.writeInbound(Unpooled.wrappedBuffer(early.toByteArray()));
    Object first = decoder.readInbound();
    decoder.finishAndReleaseAll();
    if (!(first instanceof MqttConnectMessage connect)) {
      client.close();
    } else if (connect.variableHeader().isWillFlag()
        && !access.mayLeaveWill(
            connect.payload().userName(), String.valueOf(connect.payload().willTopic()))) {
      client.write(REFUSAL, 0, REFUSAL.length);
      client.closeInStages();
    } else {
      admitted = true;
      client.setReading(false);
      broker.connect(client.loop(), false, this);
    }
  }

  @Override
  public void connected(Connection inner) {
    inner.speak(new Tunnel(inner, client));
    tunnel = new Tunnel(client, inner);
    tunnel.onBytes(early.toByteArray(), 0, early.size());
    if (!client.isOpen()) {
      inner.closeInStages();
    }
  }

  @Override
  public void failed(IOException cause) {
    client.close();
  }

  @Override
  public void onWritable() {
    if (tunnel != null) {
      tunnel.onWritable();
    }
  }

  @Override
  public void onInputEnd() {
    if (tunnel != null) {
      tunnel.onInputEnd();
    } else {
      client.closeInStages();
    }
  }

  @Override
  public void onDrain() {
    client.closeInStages();
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    if (tunnel != null) {
      tunnel.onClosed(cause);
    }
  }
}
