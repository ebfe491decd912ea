package dev.hrrs.cli.internal.options;

import dev.hrrs.replayer.HttpVersions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a proxy listens, the instances behind it, and what it does with their answers. */
public final class ProxyOptions {
  @Option(
      names = "--listen",
      paramLabel = "ADDRESS",
      required = true,
      description = "A port on loopback, or ADDRESS:PORT.")
  public String listen = "";

  @Option(
      names = "--target",
      converter = FlagValues.Url.class,
      paramLabel = "URL",
      description = "The service to record, or the backend to merge calls to.")
  public @Nullable String target;

  @Option(
      names = "--baseline",
      converter = FlagValues.Url.class,
      paramLabel = "URL",
      description = "The instance that clients hear from; a second one shows what is noise.")
  public List<String> baselines = new ArrayList<>();

  @Option(
      names = "--candidate",
      converter = FlagValues.Url.class,
      paramLabel = "URL",
      description = "An instance that gets copies, and is compared.")
  public List<String> candidates = new ArrayList<>();

  @Option(
      names = "--enforce",
      description =
          "Answer 502 to a request with a finding, or end its connection if it is not HTTP.")
  public boolean enforce;

  @Option(names = "--denial-page", paramLabel = "FILE", description = "The HTML of that answer.")
  public @Nullable Path denialPage;

  @Option(
      names = "--merge",
      paramLabel = "N",
      converter = FlagValues.Count.class,
      description = "Send the call that N instances make once.")
  public @Nullable Integer callers;

  @Option(
      names = "--merge-timeout",
      paramLabel = "TIME",
      description = "How long a call waits for the others (2s).")
  public Duration mergeTimeout = Duration.ofSeconds(2);

  @Option(
      names = "--idle-timeout",
      paramLabel = "TIME",
      description =
          "How long an instance may be silent, or an upload may pause. A copy gets this long in all"
              + " (60s).")
  public Duration idleTimeout = Duration.ofSeconds(60);

  @Option(
      names = "--listen-cert",
      paramLabel = "FILE",
      description = "Take TLS from clients with this certificate, in PEM or .p12.")
  public @Nullable Path certificate;

  @Option(
      names = "--listen-key",
      paramLabel = "FILE",
      description = "Its key in PEM, unless that is in the same file.")
  public @Nullable Path key;

  @Option(
      names = {"--http2", "--h2c"},
      description = "Only HTTP/2 to the instances, also without TLS.")
  boolean http2;

  @Option(names = "--http1.1", description = "Only HTTP/1.1 to the instances, except for gRPC.")
  boolean http1;

  public HttpVersions versions() {
    return TargetOptions.versions(http2, http1);
  }
}
