package dev.hrrs.cli.internal.options;

import dev.hrrs.api.spi.Text;
import dev.hrrs.replayer.HttpVersions;
import dev.hrrs.replayer.Redirects;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.replayer.ReplayerBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where requests go, and how. */
public final class TargetOptions {
  @Option(
      names = "--target",
      converter = FlagValues.Url.class,
      paramLabel = "URL",
      description =
          "Where to send: http, https, raw-tcp, postgresql or mqtt, with any path and"
              + " user:password@. Each target gets every request.")
  public List<String> urls = new ArrayList<>();

  @Option(
      names = {"--http2", "--h2c"},
      description =
          "Only HTTP/2, also without TLS. By default it is used where TLS offers it, and for gRPC.")
  boolean http2;

  @Option(names = "--http1.1", description = "Only HTTP/1.1, except for gRPC.")
  boolean http1;

  @Option(names = "--http-original-host", description = "Keep the recorded Host header.")
  boolean originalHost;

  @Option(
      names = "--host-only",
      description =
          "Change Host to the target's, and no other header that names the recorded host.")
  boolean hostOnly;

  @Option(
      names = "--connections",
      paramLabel = "N",
      converter = FlagValues.Count.class,
      description = "The most requests in flight to a target (256).")
  @Nullable Integer connections;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long to wait for a target, from connecting to its last byte (10s).")
  @Nullable Duration timeout;

  @Option(
      names = "--max-redirects",
      paramLabel = "N",
      converter = FlagValues.Count.class,
      description = "The most redirects that a request follows under --redirectStrategy (10).")
  @Nullable Integer maxRedirects;

  @Option(
      names = {"-l", "--localAddress"},
      paramLabel = "ADDRESS",
      description = "The address of this machine to send from.")
  @Nullable String localAddress;

  public ReplayerBuilder start(OriginalFlags original) throws IOException {
    FlagValues.atMostOne(
        "--target",
        !urls.isEmpty(),
        original.host != null ? "--targetHost" : "--targetPort",
        original.host != null || original.port != null);
    FlagValues.atMostOne("--connections", connections, "--threadCount", original.threadCount);
    FlagValues.atMostOne("--timeout", timeout, "--requestTimeoutSeconds", original.timeout);
    ReplayerBuilder replayer = Replayer.to(urls.isEmpty() ? original.targetUrl() : urls.get(0));
    urls.stream().skip(1).forEach(replayer::target);
    if (original.defaultsApply()) {
      replayer.connections(OriginalFlags.THREAD_COUNT).redirects(Redirects.DEFAULT);
    }
    Stream.of(connections, original.threadCount)
        .filter(Objects::nonNull)
        .forEach(replayer::connections);
    Stream.of(timeout, original.timeout).filter(Objects::nonNull).forEach(replayer::timeout);
    if (original.redirects != null) {
      replayer.redirects(original.redirects);
    }
    if (maxRedirects != null) {
      replayer.maxRedirects(maxRedirects);
    }
    if (localAddress != null) {
      try {
        replayer.localAddress(InetAddress.getByName(localAddress));
      } catch (UnknownHostException unknown) {
        throw new IOException(
            "--localAddress: " + Text.quote(localAddress) + " is not an address or a known host",
            unknown);
      }
    }
    return replayer
        .httpVersions(versions(http2, http1))
        .hostOnly(hostOnly)
        .originalHost(originalHost || original.defaultsApply());
  }

  static HttpVersions versions(boolean http2, boolean http1) {
    FlagValues.atMostOne("--http2", http2, "--http1.1", http1);
    return http2 ? HttpVersions.HTTP_2 : http1 ? HttpVersions.HTTP_1_1 : HttpVersions.NEGOTIATE;
  }
}
