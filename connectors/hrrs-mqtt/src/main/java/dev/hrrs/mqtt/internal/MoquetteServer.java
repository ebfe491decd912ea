package dev.hrrs.mqtt.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Loops;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.streams.spi.EmbeddedBroker;
import io.moquette.broker.Server;
import io.moquette.broker.config.MemoryConfig;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;

/** Starts Moquette, with all its reporting off, on a loopback port behind a {@link BrokerGate}. */
final class MoquetteServer {
  private MoquetteServer() {}

  static Closeable start(EmbeddedBroker.Setup setup, Consumer<String> notices) throws IOException {
    SSLContext tls = setup.tls();
    int port = freePort();
    AccessList access = new AccessList(setup.users(), notices);
    TcpListener listener =
        new TcpListener(
            setup.address(),
            new Loops("hrrs-broker", Loops.defaultCount()),
            TcpListener.DEFAULT_MAX_CONNECTIONS);
    Server server = new Server();
    try {
      server.startServer(
          new MemoryConfig(propertiesOf(setup, port)), List.of(), () -> null, access, access);
    } catch (IOException | RuntimeException failure) {
      listener.close();
      throw new IOException(
          "the broker cannot start: " + Text.cause(requireNonNullElse(failure.getCause(), failure)),
          failure);
    }
    Origin inner =
        new Origin(
            new TargetUrl("mqtt", "127.0.0.1", port, "", null),
            new Origin.Route(Duration.ofSeconds(10), null, null, null, null));
    listener.start(
        client -> {
          if (tls != null) {
            client.acceptTls(tls);
          }
          return new BrokerGate(client, inner, access, setup.maxMessageBytes());
        });
    return () -> {
      listener.drain(Duration.ofSeconds(1));
      listener.close();
      server.stopServer();
    };
  }

  /** Given port 0, Moquette notes the real one on another thread, and may report 0 meanwhile. */
  private static int freePort() throws IOException {
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return probe.getLocalPort();
    }
  }

  private static Properties propertiesOf(EmbeddedBroker.Setup setup, int port) {
    Properties all = new Properties();
    // This one is on unless it is turned off.
    all.setProperty("telemetry_enabled", "false");
    all.setProperty("use_metrics", "false");
    all.setProperty("use_bugsnag", "false");
    all.setProperty("host", "127.0.0.1");
    all.setProperty("port", Integer.toString(port));
    all.setProperty("websocket_port", "disabled");
    all.setProperty("allow_anonymous", Boolean.toString(setup.users().isEmpty()));
    all.setProperty("allow_zero_byte_client_id", "true");
    all.setProperty("reauthorize_subscriptions_on_connect", "true");
    all.setProperty("netty.mqtt.message_size", Integer.toString(setup.maxMessageBytes()));
    all.setProperty("buffer_flush_millis", "immediate");
    all.setProperty("session_queue_size", "65536");
    all.setProperty("persistent_client_expiration", "7d");
    all.setProperty("persistence_enabled", Boolean.toString(setup.data() != null));
    if (setup.data() != null) {
      all.setProperty("data_path", setup.data().toString());
      all.setProperty("persistent_queue_type", "h2");
      all.setProperty("autosave_interval", "1");
    }
    return all;
  }
}
