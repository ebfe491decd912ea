package dev.hrrs.records;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.NamedRecordings;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.records.spi.RecordInputs;
import dev.hrrs.records.spi.RecordOutputs;
import dev.hrrs.streams.spi.Location;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/**
 * Opens readers and writers. A location is a path, a {@code file:} URI, {@code -} for a standard
 * stream, or the URI of a {@link dev.hrrs.api.RecordStore}.
 */
public final class Records {
  private Records() {}

  /**
   * Reads a file, or merges by time the files of a glob or a directory. What it skips or lacks is
   * logged.
   */
  public static HttpRequestRecordReader read(String location) throws IOException {
    Set<String> told = ConcurrentHashMap.newKeySet();
    return read(
        List.of(location),
        ReadOptions.DEFAULTS.withNotes(
            (what, count) -> {
              if (told.add(what)) {
                System.getLogger("dev.hrrs.records")
                    .log(System.Logger.Level.WARNING, location + " has " + what);
              }
            }));
  }

  public static HttpRequestRecordReader read(Path path) throws IOException {
    return read(path.toAbsolutePath().toString());
  }

  /** Reads one input in its own order, or several merged by time. */
  public static HttpRequestRecordReader read(List<String> locations, ReadOptions options)
      throws IOException {
    return RecordInputs.open(locations.stream().map(Location::parse).toList(), options);
  }

  /** Writes a file that appears, or replaces an older one, when the writer is closed. */
  public static HttpRequestRecordWriter write(String location) throws IOException {
    return write(location, WriteOptions.DEFAULTS);
  }

  public static HttpRequestRecordWriter write(Path path) throws IOException {
    return write(path.toAbsolutePath().toString());
  }

  public static HttpRequestRecordWriter write(String location, WriteOptions options)
      throws IOException {
    return write(List.of(location), options);
  }

  /** Writes every record to each of the locations, unless the options split them. */
  public static HttpRequestRecordWriter write(List<String> locations, WriteOptions options)
      throws IOException {
    return RecordOutputs.open(
        locations.stream().map(Location::parse).toList(), options, UnaryOperator.identity());
  }

  /**
   * The named recordings at a location, such as a Kafka topic.
   *
   * @throws IllegalArgumentException if its store has none
   */
  public static NamedRecordings recordings(String location, Map<String, String> settings)
      throws IOException {
    NamedRecordings recordings =
        Location.parse(location) instanceof Location.Store store
            ? store.provider().recordings(store.uri(), settings)
            : null;
    if (recordings == null) {
      throw new IllegalArgumentException(
          "a named recording needs a store that keeps them, such as kafka://broker:9092/topic");
    }
    return recordings;
  }
}
