package dev.hrrs.mqtt.internal;

import com.hivemq.client.mqtt.MqttClientSslConfig;
import com.hivemq.client.mqtt.MqttVersion;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.TlsManagers;
import dev.hrrs.http.spi.TlsSettings;
import dev.hrrs.records.spi.StoreAddress;
import io.netty.handler.ssl.util.KeyManagerFactoryWrapper;
import io.netty.handler.ssl.util.TrustManagerFactoryWrapper;
import java.io.IOException;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * A broker, and how to speak to it.
 *
 * @param version null tries 5, and then 3.1.1
 * @param qos -1 if none was given
 */
record BrokerAddress(
    String name,
    String host,
    int port,
    @Nullable String user,
    @Nullable String password,
    @Nullable TlsManagers tls,
    @Nullable MqttVersion version,
    int qos,
    @Nullable Boolean retain) {
  static final List<String> PARAMETERS =
      List.of("topic", "qos", "retain", "client-id", "mqtt-version", "user", "password");

  static BrokerAddress of(StoreAddress address, boolean secure, @Nullable SSLContext given)
      throws IOException {
    String user = address.user();
    String password = address.password();
    if (password != null && user == null) {
      throw address.invalid("a password needs a user");
    }
    SSLContext tls =
        !secure ? null : given != null ? given : TlsSettings.client(address.settings());
    String retain = address.text("retain");
    String version = address.text("mqtt-version");
    if (version != null && !version.matches("3|3\\.1\\.1|5(\\.0)?")) {
      throw address.invalid("the MQTT version " + Text.quote(version) + " is not 3.1.1 or 5");
    }
    return new BrokerAddress(
        address.name(),
        address.host().replaceAll("[\\[\\]]", ""),
        address.port(secure ? 8883 : 1883),
        user,
        password,
        tls == null ? null : TlsManagers.of(tls),
        version == null
            ? null
            : version.startsWith("5") ? MqttVersion.MQTT_5_0 : MqttVersion.MQTT_3_1_1,
        address.value("qos", -1, MqttMessage::qosOf),
        retain == null ? null : address.isOn("retain"));
  }

  /** Leaves out the password. */
  @Override
  public String toString() {
    return name;
  }

  @Nullable MqttClientSslConfig sslConfig() {
    return tls == null
        ? null
        : MqttClientSslConfig.builder()
            .keyManagerFactory(
                tls.identity() == null ? null : new KeyManagerFactoryWrapper(tls.identity()))
            .trustManagerFactory(
                tls.trust() == null ? null : new TrustManagerFactoryWrapper(tls.trust()))
            .build();
  }
}
