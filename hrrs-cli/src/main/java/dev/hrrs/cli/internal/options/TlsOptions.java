package dev.hrrs.cli.internal.options;

import dev.hrrs.http.Tls;
import dev.hrrs.http.spi.TlsSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whom to trust over HTTPS, and what certificate to show. */
public final class TlsOptions {

  @Option(
      names = "--ca-cert",
      paramLabel = "FILE",
      description = "Trust these certificates (PEM), and not the JVM's.")
  @Nullable Path trusted;

  @Option(
      names = "--client-cert",
      paramLabel = "FILE",
      description =
          "A certificate in PEM; or a .p12 file, with its password in "
              + Tls.PASSWORD_VARIABLE
              + ".")
  @Nullable Path certificate;

  @Option(
      names = "--client-key",
      paramLabel = "FILE",
      description = "Its key in PEM, unless that is in the same file.")
  @Nullable Path key;

  @Option(names = "--insecure", description = "Accept any certificate.")
  boolean insecure;

  /** Null if the JVM's settings are to apply. */
  public @Nullable SSLContext context() throws IOException {
    Map<String, String> given =
        FlagValues.given(
            "ca-cert",
            trusted,
            "client-cert",
            certificate,
            "client-key",
            key,
            "insecure",
            insecure);
    return given.isEmpty() ? null : TlsSettings.client(given);
  }
}
