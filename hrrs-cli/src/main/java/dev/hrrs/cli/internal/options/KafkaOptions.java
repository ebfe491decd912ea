package dev.hrrs.cli.internal.options;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that choose what is read of a topic. Each is passed on under its own name. */
public final class KafkaOptions {
  @Option(names = "--recording", paramLabel = "NAME", description = "Read this named recording.")
  @Nullable String recording;

  @Option(
      names = "--offsets",
      paramLabel = "RANGES",
      description = "Read these offsets, such as 0:100-200,1:50- ; an end is not included.")
  @Nullable String offsets;

  @Option(names = "--follow", description = "Go on reading as records are written.")
  boolean follow;
}
