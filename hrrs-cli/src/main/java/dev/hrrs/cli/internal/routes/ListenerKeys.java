package dev.hrrs.cli.internal.routes;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.http.Tls;
import dev.hrrs.net.spi.TcpListener;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * What {@code control} and {@code mqtt-broker} share: an address alone, or keys with {@code listen}
 * among them.
 */
record ListenerKeys(
    YamlValue listen,
    InetSocketAddress address,
    @Nullable SSLContext tls,
    Map<String, YamlValue> keys) {
  static ListenerKeys of(YamlValue value, String... ownKeys) {
    Map<String, YamlValue> keys =
        !value.isMapping()
            ? Map.of("listen", value)
            : value.entries(
                Stream.concat(Stream.of("listen", "listen-cert", "listen-key"), Stream.of(ownKeys))
                    .toArray(String[]::new));
    YamlValue listen = keys.get("listen");
    YamlValue certificate = keys.get("listen-cert");
    YamlValue key = keys.get("listen-key");
    if (listen == null || (key != null && certificate == null)) {
      throw value.invalid(
          value.key() + " needs the key " + (listen == null ? "'listen'" : "'listen-cert'"));
    }
    InetSocketAddress address = TcpListener.address(listen.place(), listen.text());
    try {
      return new ListenerKeys(
          listen,
          address,
          certificate == null
              ? null
              : Tls.builder()
                  .anyIdentity(certificate.path(), key == null ? null : key.path())
                  .build(),
          keys);
    } catch (IOException unusable) {
      throw requireNonNull(certificate).invalid(Text.cause(unusable));
    }
  }

  boolean isBeyondLoopback() {
    return address.isUnresolved() || !address.getAddress().isLoopbackAddress();
  }
}
