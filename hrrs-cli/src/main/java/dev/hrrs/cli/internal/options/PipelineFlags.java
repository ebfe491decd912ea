package dev.hrrs.cli.internal.options;

import dev.hrrs.api.SkipHandler;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.JvmQuirks;
import dev.hrrs.cli.internal.process.RouteScope;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.PipelineStages;
import dev.hrrs.streams.spi.ReplyChannel;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Fills in a pipeline's description from the flags that were given. */
public final class PipelineFlags {
  /** The original's spellings are these flags' longest. */
  private static final Map<String, String> KEYS =
      Map.of("--inputUri", "input", "--outputUri", "output", "--scriptUri", "script");

  private PipelineFlags() {}

  /** In a description, and in a routes file. */
  public static String keyOf(OptionSpec flag) {
    return KEYS.getOrDefault(flag.longestName(), flag.longestName().substring(2));
  }

  public static PipelineDescription describe(CommandSpec command) {
    PipelineDescription description = new PipelineDescription();
    for (OptionSpec flag : command.commandLine().getParseResult().matchedOptionsSet()) {
      String key = keyOf(flag);
      Object given = flag.getValue();
      if (PipelineDescription.KEYS.contains(key) && !Boolean.FALSE.equals(given)) {
        for (Object value : given instanceof List<?> repeated ? repeated : List.of(given)) {
          description.add(
              key,
              value instanceof Duration time
                  ? TimeUnit.MICROSECONDS.convert(time) + "us"
                  : value.toString());
        }
      }
    }
    RouteScope route = RouteScope.current();
    if (route != null) {
      description.asRoute(route.name(), route.directory());
      if (route.needsPeers()) {
        description.addStoreSetting(ReplyChannel.WANTED, "true");
      }
    }
    if (!description.all("script").isEmpty()) {
      JvmQuirks.markUnsafeWarningAsGiven();
      // What a script prints must not mix with the data on standard output.
      System.setOut(System.err);
    }
    return description;
  }

  /** {@code outputs} are all the files that the command writes. */
  public static PipelineStages stages(
      PipelineDescription description, List<String> outputs, SkipHandler skipHandler)
      throws IOException {
    return new PipelineStages(description, List.of(), outputs, skipHandler, Console::warn);
  }
}
