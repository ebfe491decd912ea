package dev.hrrs.cli;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.records.Records;
import dev.hrrs.records.internal.Location;
import dev.hrrs.records.internal.read.Inputs;
import dev.hrrs.records.internal.write.Outputs;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that reads records. */
final class InputOptions {
  @Option(
      names = {"-i", "--inputUri"},
      paramLabel = "IN",
      description =
          "A file, glob, directory or file: URI, or - for standard input. Several are merged by"
              + " time.")
  List<String> locations = new ArrayList<>();

  @Option(names = "--strict", description = "Stop at the first damaged line.")
  boolean strict;

  @Option(
      names = "--exit-after",
      paramLabel = "TIME",
      description = "End in good order after this long.")
  @Nullable Duration exitAfter;

  @Option(
      names = "--max-line-size",
      paramLabel = "SIZE",
      converter = Flags.Size.class,
      description = "Skip longer lines (64m).")
  long maxLineSize = ReadOptions.DEFAULTS.maxLineBytes();

  @Option(
      names = "--max-head-size",
      paramLabel = "SIZE",
      converter = Flags.Size.class,
      description = "Skip records with a larger URI and headers (256k).")
  long maxHeadSize = ReadOptions.DEFAULTS.maxHeadBytes();

  @Option(
      names = {"-L", "--loggerLevelSpecs"},
      paramLabel = "SPECS",
      description = "Log levels (" + LoggerLevels.DEFAULT + ").")
  String loggerLevels = LoggerLevels.DEFAULT;

  private boolean openedBefore;

  /** The first thing that a command does. */
  void prepare() {
    LoggerLevels.apply(loggerLevels);
    if (locations.isEmpty()) {
      throw new IllegalArgumentException("give the records to read with -i FILE");
    }
    if (Collections.frequency(locations, "-") > 1) {
      throw new IllegalArgumentException(
          "-i - is given twice, and standard input can be read only once");
    }
  }

  /** A loop opens its input again and again, and only the first pass names the damage. */
  HttpRequestRecordReader open() throws IOException {
    SkipHandler handler = openedBefore && !strict ? skip -> {} : skipHandler();
    openedBefore = true;
    return Records.read(locations, options(handler));
  }

  /** Finds an unreadable file before any older result is overwritten. */
  void probe() throws IOException {
    if (areFiles()) {
      try (HttpRequestRecordReader reader = Records.read(locations, options(skip -> {}))) {
        reader.read();
      }
    }
  }

  private ReadOptions options(SkipHandler handler) {
    return ReadOptions.DEFAULTS
        .withSkipHandler(handler)
        .withMaxLineBytes(maxLineSize)
        .withMaxHeadBytes(maxHeadSize);
  }

  SkipHandler skipHandler() {
    return strict
        ? skip -> {
          throw new IOException(skip + "; stopped. Without --strict it is skipped.");
        }
        : skip -> Console.warn(skip + "; skipped. Use --strict to stop instead.");
  }

  boolean areFiles() {
    return Inputs.areFiles(locations);
  }

  /** Refuses outputs that would overwrite an input, or each other. */
  void refuseOverlap(List<String> outputs, boolean capped) throws IOException {
    List<Path> files = Inputs.files(locations);
    Set<Object> seen = new HashSet<>();
    for (String output : outputs) {
      if (Outputs.touchesAny(output, capped, files)) {
        throw new IllegalArgumentException(
            "the output " + output + " is also an input; write to another file");
      }
      Location location = Location.parse(output);
      boolean device = location instanceof Location.Local local && local.isStream();
      if (!device
          && !seen.add(
              location instanceof Location.Local local
                  ? local.path().toAbsolutePath().normalize()
                  : location)) {
        throw new IllegalArgumentException(output + " is given as an output twice");
      }
    }
  }
}
