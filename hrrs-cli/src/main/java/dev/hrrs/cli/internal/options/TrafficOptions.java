package dev.hrrs.cli.internal.options;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.net.spi.message.Framing;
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
      names = "--framing",
      paramLabel = "FRAMING",
      converter = CheckedFraming.class,
      description =
          "Where raw messages end: line, delimiter:HEX, length:be4, fixed:N or idle:TIME"
              + " (idle:50ms).")
  public @Nullable String framing;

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

  static final class CheckedFraming extends FlagValues.Parsed<String> {
    CheckedFraming() {
      super(
          text -> {
            Framing.parse(text);
            return text;
          });
    }
  }
}
