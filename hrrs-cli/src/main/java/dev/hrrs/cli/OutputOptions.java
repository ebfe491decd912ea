package dev.hrrs.cli;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.records.Records;
import dev.hrrs.records.Rotation;
import dev.hrrs.records.WriteOptions;
import dev.hrrs.records.internal.write.OutputProbe;
import dev.hrrs.records.internal.write.Outputs;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.rules.internal.values.Lookup;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that writes records. */
final class OutputOptions {
  @Option(
      names = {"-o", "--outputUri"},
      paramLabel = "OUT",
      description =
          "A file, compressed if it ends in .gz or .zst; - for standard output; or a kafka:// or"
              + " tcp:// location. Each gets every record. %%Y%%m%%d%%H%%M%%S in a name rotate by"
              + " time; %%i is an index.")
  List<String> locations = new ArrayList<>();

  @Option(
      names = "--format",
      completionCandidates = CompletionCommand.Formats.class,
      paramLabel = "NAME",
      description = "base64, jsonl, gor or har, for outputs whose name doesn't tell (base64).")
  @Nullable String format;

  @Option(
      names = "--rotate-size",
      paramLabel = "SIZE",
      converter = Flags.Size.class,
      description = "Start a new file at this size.")
  long rotateSize;

  @Option(
      names = "--rotate-count",
      paramLabel = "N",
      converter = Flags.Count.class,
      description = "Start a new file after N records.")
  int rotateCount;

  @Option(
      names = "--rotate-interval",
      paramLabel = "TIME",
      description = "Start a new file for each such stretch of recorded time.")
  Duration rotateInterval = Duration.ZERO;

  @Option(
      names = "--max-total-size",
      paramLabel = "SIZE",
      converter = Flags.Size.class,
      description = "Delete the oldest rotated files beyond this size.")
  long maxTotalSize;

  @Option(
      names = "--split",
      description =
          "Share the sessions between the targets, if there are several, or else the outputs.")
  boolean split;

  /** A recorder that runs for long must {@code append}, so that its file is there all along. */
  HttpRequestRecordWriter open(StoreOptions stores, boolean append) throws IOException {
    if (split && locations.size() < 2) {
      throw new IllegalArgumentException(
          "--split shares the sessions between outputs, and there is only one");
    }
    Rotation rotation =
        Rotation.NONE
            .withSize(rotateSize)
            .withCount(rotateCount)
            .withInterval(rotateInterval)
            .withMaxTotalSize(maxTotalSize);
    for (String location : locations) {
      if (location.endsWith("/") && !location.contains("://")) {
        throw new IOException(location + ": is a directory; name a file in it");
      }
      int earlier = Outputs.earlierFiles(location, rotation).size();
      if (earlier > 0) {
        Console.warn(
            location
                + ": "
                + earlier
                + " such files exist; their records stay, and this run's are added");
      }
    }
    WriteOptions options =
        WriteOptions.DEFAULTS
            .withAppend(append)
            .withFormat(format)
            .withRotation(rotation)
            .withSettings(stores.settings());
    for (String location : locations) {
      OutputProbe.check(location, options);
    }
    SessionKey key = stores.sessionKey;
    return Records.write(
        locations,
        split ? options.withSplit(key == null ? Lookup::sessionToken : key::of) : options);
  }
}
