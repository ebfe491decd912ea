package dev.hrrs.cli.internal.options;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that writes records. */
public final class OutputOptions {
  @Option(
      names = {"-o", "--outputUri"},
      paramLabel = "OUT",
      description =
          "A file, compressed if it ends in .gz or .zst; - for standard output; or a location:"
              + " kafka, tcp, gor-tcp, gor-ws, raw-tcp, udp, unix, ws, mqtt, http, reply, s3, jdbc,"
              + " influx or elasticsearch. Each gets every record. %%Y%%m%%d%%H%%M%%S in a name"
              + " rotate by time; %%i is an index.")
  public List<String> locations = new ArrayList<>();

  @Option(
      names = "--format",
      completionCandidates = FormatNames.class,
      paramLabel = "NAME",
      description =
          "base64, jsonl, gor, gor-binary, har or raw, for outputs whose name doesn't tell"
              + " (base64).")
  @Nullable String format;

  @Option(
      names = "--rotate-size",
      paramLabel = "SIZE",
      converter = FlagValues.Size.class,
      description = "Start a new file at this size.")
  long rotateSize;

  @Option(
      names = "--rotate-count",
      paramLabel = "N",
      converter = FlagValues.Count.class,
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
      converter = FlagValues.Size.class,
      description = "Delete the oldest rotated files beyond this size.")
  long maxTotalSize;

  @Option(
      names = "--split",
      description =
          "Share the sessions between the targets, if there are several, or else the outputs.")
  public boolean split;

  static final class FormatNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return List.of("base64", "jsonl", "gor", "gor-binary", "har", "raw").iterator();
    }
  }
}
