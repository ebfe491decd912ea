package dev.hrrs.cli.internal.options;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that make a copy take its time. Each is passed on under its own name. */
public final class PaceOptions {
  @Option(
      names = "--speed",
      paramLabel = "X",
      description = "Write at the recorded pace times X, such as 2 or 200%%.")
  @Nullable String speed;

  @Option(names = "--loop", description = "Start the input again when it ends.")
  boolean loop;

  @Option(names = "--max-wait", paramLabel = "TIME", description = "Shorten idle gaps to this.")
  @Nullable Duration maxWait;
}
