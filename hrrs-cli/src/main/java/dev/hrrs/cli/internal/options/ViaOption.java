package dev.hrrs.cli.internal.options;

import dev.hrrs.records.spi.SecretValues;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The HTTP proxy that a command sends through. */
public final class ViaOption {

  @Option(
      names = "--via",
      paramLabel = "URL",
      description =
          "Send through the HTTP proxy at http://[user:password@]host:port; or env:NAME,"
              + " file:PATH.")
  @Nullable String given;

  public Optional<String> url() throws IOException {
    return given == null ? Optional.empty() : Optional.of(SecretValues.resolve("--via", given));
  }
}
