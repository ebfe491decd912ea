package dev.hrrs.mqtt.internal;

import dev.hrrs.streams.spi.EmbeddedBroker;
import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;

/** Finding it loads no class of Moquette, which only some jars have. */
public final class MoquetteBroker implements EmbeddedBroker {
  /** For {@link java.util.ServiceLoader}. */
  public MoquetteBroker() {}

  @Override
  public void checkFilter(String filter) {
    MqttStore.checkFilter(filter);
  }

  @Override
  public Closeable start(Setup setup, Consumer<String> notices) throws IOException {
    if (MoquetteBroker.class.getResource("/io/moquette/broker/Server.class") == null) {
      throw new IOException(
          "the broker needs io.moquette:moquette-broker on the class path, which hrrs.jar has");
    }
    return MoquetteServer.start(setup, notices);
  }
}
