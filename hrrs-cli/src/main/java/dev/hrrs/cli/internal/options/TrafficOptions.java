package dev.hrrs.cli.internal.options;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.net.spi.TcpListener;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that may take traffic as it comes. */
public class TrafficOptions {
  @Option(
      names = "--exit-after",
      paramLabel = "TIME",
      description = "End in good order after this long.")
  public @Nullable Duration exitAfter;

  @Option(
      names = "--max-payload-size",
      paramLabel = "SIZE",
      converter = FlagValues.Size.class,
      description = "The most that is kept of a body from the network (10m).")
  public long maxPayloadSize = ReadOptions.DEFAULTS.maxPayloadBytes();

  @Option(
      names = "--max-connections",
      paramLabel = "N",
      converter = FlagValues.Count.class,
      description = "The most connections that a listener takes at a time (16000).")
  public int maxConnections = TcpListener.DEFAULT_MAX_CONNECTIONS;

  @Option(
      names = "--metrics-listen",
      paramLabel = "ADDRESS",
      description = "Serve Prometheus metrics on this port of loopback, or on ADDRESS:PORT.")
  public @Nullable String metricsAddress;
}
