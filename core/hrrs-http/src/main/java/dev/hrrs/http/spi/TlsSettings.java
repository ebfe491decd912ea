package dev.hrrs.http.spi;

import dev.hrrs.http.Tls;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Builds the TLS of a location from its flags and parameters. */
public final class TlsSettings {
  private TlsSettings() {}

  /** From {@code ca-cert}, {@code insecure}, {@code client-cert} and {@code client-key}. */
  public static SSLContext client(Map<String, String> settings) throws IOException {
    String trusted = settings.get("ca-cert");
    String certificate = settings.get("client-cert");
    String key = settings.get("client-key");
    boolean insecure = Units.bool(settings.getOrDefault("insecure", "false"));
    if (insecure && trusted != null) {
      throw new IllegalArgumentException(
          "--ca-cert and --insecure contradict each other; give one of them");
    }
    if (key != null && certificate == null) {
      throw new IllegalArgumentException("--client-key needs --client-cert");
    }
    Tls tls =
        insecure
            ? Tls.builder().trustAnyone()
            : trusted != null ? Tls.builder().trust(Path.of(trusted)) : Tls.builder();
    return (certificate == null
            ? tls
            : tls.anyIdentity(Path.of(certificate), key == null ? null : Path.of(key)))
        .build();
  }

  /**
   * For a scheme that says nothing of TLS: null unless {@code tls}, or else any of the others, asks
   * for it.
   */
  public static @Nullable SSLContext clientIfAsked(Map<String, String> settings)
      throws IOException {
    String said = settings.get("tls");
    boolean asked =
        said != null
            ? Units.bool(said)
            : Stream.of("ca-cert", "client-cert", "insecure").anyMatch(settings::containsKey);
    return asked ? client(settings) : null;
  }

  /** From {@code cert} and {@code key}. Null without a certificate. */
  public static @Nullable SSLContext server(String name, Map<String, String> settings)
      throws IOException {
    String certificate = settings.get("cert");
    String key = settings.get("key");
    if (certificate == null && key != null) {
      throw new IllegalArgumentException(name + ": key= needs cert=");
    }
    return certificate == null
        ? null
        : Tls.builder()
            .anyIdentity(Path.of(certificate), key == null ? null : Path.of(key))
            .build();
  }
}
