package dev.hrrs.mqtt.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.net.spi.message.MessageDecoder;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.net.spi.message.MessageSession;
import dev.hrrs.net.spi.message.ProxyEntry;
import dev.hrrs.records.spi.StoreAddress;
import java.io.IOException;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** A broker as the target of a replay. */
public abstract class MqttProtocol implements MessageProtocol {
  /** Without TLS. */
  public static final class Plain extends MqttProtocol {
    /** For {@link java.util.ServiceLoader}. */
    public Plain() {
      super(false);
    }
  }

  /** With TLS. */
  public static final class Secure extends MqttProtocol {
    /** For {@link java.util.ServiceLoader}. */
    public Secure() {
      super(true);
    }
  }

  private final boolean secure;

  private MqttProtocol(boolean secure) {
    this.secure = secure;
  }

  @Override
  public List<String> urlSchemes() {
    return List.of(secure ? "mqtts" : "mqtt");
  }

  @Override
  public String recordScheme() {
    return "mqtt";
  }

  @Override
  public TargetUrl complete(TargetUrl given) {
    if (!Set.of("qos", "retain", "mqtt-version", "password")
        .containsAll(given.parameters().keySet())) {
      throw new IllegalArgumentException(
          "it takes only qos, retain, mqtt-version and password after the ?");
    }
    TargetUrl url =
        new TargetUrl(
            given.scheme(),
            given.host(),
            given.port() < 0 ? secure ? 8883 : 1883 : given.port(),
            given.prefix(),
            null,
            given.user(),
            given.password(),
            given.parameters());
    brokerOf(url, null);
    return url;
  }

  private BrokerAddress brokerOf(TargetUrl url, @Nullable SSLContext tls) {
    Map<String, String> settings = new HashMap<>(url.parameters());
    if (url.user() != null) {
      settings.put("user", url.user());
    }
    if (url.password() != null) {
      settings.put("password", url.password());
    }
    try {
      return BrokerAddress.of(
          new StoreAddress(
              URI.create(url.scheme() + "://" + url.host() + ":" + url.port()),
              settings,
              List.of()),
          secure,
          tls);
    } catch (IOException unreadable) {
      throw new IllegalArgumentException(Text.cause(unreadable), unreadable);
    }
  }

  @Override
  public boolean isRelayed() {
    return false;
  }

  @Override
  public boolean recognizes(byte[] bytes, int from, int to) {
    return false;
  }

  @Override
  public MessageDecoder newDecoder(ConnectionRecorder recorder, Framing framing) {
    throw new UnsupportedOperationException("MQTT is recorded by subscribing");
  }

  @Override
  public Protocol accept(Connection client, ProxyEntry entry) {
    throw new UnsupportedOperationException("MQTT is recorded by subscribing");
  }

  @Override
  public boolean mayWrite(HttpRequestRecord record) {
    return false;
  }

  @Override
  public MessageSession newSession(Origin origin, Loop loop, MessageSession.Settings settings) {
    if (origin.route().via() != null) {
      throw new IllegalArgumentException("--via does not carry MQTT");
    }
    String prefix = origin.url().prefix();
    return new PublishSession(
        brokerOf(origin.url(), origin.route().tls()),
        prefix.isEmpty() ? "" : prefix.substring(1) + "/",
        loop);
  }
}
