package dev.hrrs.cli.internal.options;

import dev.hrrs.http.Tls;
import java.io.IOException;
import java.nio.file.Path;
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
    FlagValues.atMostOne("--ca-cert", trusted, "--insecure", insecure);
    if (key != null && certificate == null) {
      throw new IllegalArgumentException("--client-key needs --client-cert");
    }
    if (trusted == null && certificate == null && !insecure) {
      return null;
    }
    Tls tls =
        insecure
            ? Tls.builder().trustAnyone()
            : trusted != null ? Tls.builder().trust(trusted) : Tls.builder();
    return (certificate == null ? tls : tls.anyIdentity(certificate, key)).build();
  }
}
