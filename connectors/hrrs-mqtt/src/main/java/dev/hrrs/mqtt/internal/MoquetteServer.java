package dev.hrrs.mqtt.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.EmbeddedBroker;
import io.moquette.broker.Server;
import io.moquette.broker.config.MemoryConfig;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.IdentityCipherSuiteFilter;
import io.netty.handler.ssl.JdkSslContext;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Properties;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;

/** Starts Moquette, with all its reporting off. */
final class MoquetteServer {
  private MoquetteServer() {}

  static Closeable start(EmbeddedBroker.Setup setup, Consumer<String> notices) throws IOException {
    SSLContext tls = setup.tls();
    AccessList access = new AccessList(setup.users(), notices);
    Server server = new Server();
    try {
      server.startServer(
          new MemoryConfig(propertiesOf(setup)),
          List.of(),
          () ->
              tls == null
                  ? null
                  : new JdkSslContext(
                      tls,
                      false,
                      null,
                      IdentityCipherSuiteFilter.INSTANCE,
                      ApplicationProtocolConfig.DISABLED,
                      ClientAuth.NONE,
                      null,
                      false),
          access,
          access);
    } catch (RuntimeException failure) {
      throw new IOException(
          "the broker cannot start on port "
              + setup.address().getPort()
              + ": "
              + Text.cause(requireNonNullElse(failure.getCause(), failure)),
          failure);
    }
    return server::stopServer;
  }

  static Properties propertiesOf(EmbeddedBroker.Setup setup) {
    String port = Integer.toString(setup.address().getPort());
    Properties all = new Properties();
    // This one is on unless it is turned off.
    all.setProperty("telemetry_enabled", "false");
    all.setProperty("use_metrics", "false");
    all.setProperty("use_bugsnag", "false");
    all.setProperty("host", setup.address().getHostString());
    all.setProperty("port", setup.tls() == null ? port : "disabled");
    if (setup.tls() != null) {
      all.setProperty("ssl_port", port);
    }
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
