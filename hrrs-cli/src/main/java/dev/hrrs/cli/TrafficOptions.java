package dev.hrrs.cli;

import dev.hrrs.api.ReadOptions;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that may take traffic as it comes. */
class TrafficOptions {
  @Option(
      names = "--exit-after",
      paramLabel = "TIME",
      description = "End in good order after this long.")
  @Nullable Duration exitAfter;

  @Option(
      names = "--max-payload-size",
      paramLabel = "SIZE",
      converter = Flags.Size.class,
      description = "The most that is kept of a body from the network (10m).")
  long maxPayloadSize = ReadOptions.DEFAULTS.maxPayloadBytes();
}
