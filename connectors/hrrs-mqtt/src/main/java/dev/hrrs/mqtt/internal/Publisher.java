package dev.hrrs.mqtt.internal;

import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Publishes over one connection, which it makes again when that has broken. For one thread. */
final class Publisher implements Closeable {
  private final BrokerAddress broker;
  private @Nullable BrokerConnection connection;
  private @Nullable MqttWire wire;

  Publisher(BrokerAddress broker) {
    this.broker = broker;
  }

  /** Null unless it is connected. */
  @Nullable MqttWire current() {
    return connection != null && connection.isUp() ? wire : null;
  }

  MqttWire connected() throws IOException {
    MqttWire open = current();
    if (open == null) {
      close();
      connection = new BrokerConnection(broker, false);
      open =
          connection.connect(
              "hrrs" + Long.toHexString(ThreadLocalRandom.current().nextLong()), false, null);
      wire = open;
    }
    return open;
  }

  @Override
  public void close() {
    if (connection != null) {
      connection.close();
    }
    connection = null;
    wire = null;
  }
}
