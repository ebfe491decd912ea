package dev.hrrs.records.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.records.internal.read.FileBytes;
import dev.hrrs.records.internal.read.FileMerge;
import dev.hrrs.records.internal.read.FileSet;
import dev.hrrs.records.internal.read.StreamReader;
import dev.hrrs.streams.spi.Closer;
import dev.hrrs.streams.spi.LiveMergingReader;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.MergingReader;
import dev.hrrs.streams.spi.ReadAhead;
import dev.hrrs.streams.spi.RecordQueue;
import dev.hrrs.streams.spi.TimeOrderedReader;
import dev.hrrs.streams.spi.TimestampLookahead;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** Opens the inputs of a run as one reader. */
public final class RecordInputs {
  /**
   * How long after a stop an input may take to end by itself, as a pipe does whose writer got the
   * same signal.
   */
  private static final Duration PIPE_GRACE = Duration.ofMillis(500);

  private static final Duration STORE_GRACE = Duration.ofSeconds(5);

  private RecordInputs() {}

  public static HttpRequestRecordReader open(List<Location> locations, ReadOptions given)
      throws IOException {
    CountingReader all = openUnordered(locations, given);
    return all.single() ? all : TimeOrderedReader.of(all);
  }

  private static CountingReader openUnordered(List<Location> locations, ReadOptions given)
      throws IOException {
    ReasonCounts skipped = new ReasonCounts();
    ReadOptions options =
        given.withSkipHandler(
            skip -> {
              given.skipHandler().skipped(skip);
              skipped.add(skip.reason(), skip.count());
            });
    List<HttpRequestRecordReader> readers = new ArrayList<>();
    List<HttpRequestRecordReader> live = new ArrayList<>();
    boolean ordered = locations.size() == 1;
    try {
      Semaphore descriptors = new Semaphore(FileBytes.MAX_HELD_DESCRIPTORS);
      Map<RecordFormat, Map<String, RecordFormat.Opener>> spanning = new HashMap<>();
      for (Location location : locations) {
        if (location instanceof Location.Local local && !local.isStream()) {
          List<Path> files = FileSet.expand(local.path());
          ordered &= files.size() == 1;
          files = ordered ? files : setAsideSpanning(files, spanning, descriptors);
          if (!files.isEmpty()) {
            readers.add(
                files.size() == 1 && spanning.isEmpty()
                    ? FileMerge.openOne(files.get(0), descriptors, options)
                    : FileMerge.open(
                        local.path(), files, !spanning.isEmpty(), descriptors, options));
          }
        } else if (location instanceof Location.Store store) {
          HttpRequestRecordReader reader =
              store.provider().openReader(store.uri(), options.asLive());
          if (reader instanceof RecordQueue queue) {
            ordered &= !queue.isUnordered();
          } else {
            reader = ReadAhead.of(reader, options, STORE_GRACE);
          }
          (isRepeatable(store, options.settings()) ? readers : live).add(reader);
        } else {
          readers.add(ReadAhead.of(openPipe(location, options.asLive()), options, PIPE_GRACE));
        }
      }
      for (Map.Entry<RecordFormat, Map<String, RecordFormat.Opener>> joined : spanning.entrySet()) {
        readers.add(joined.getKey().newJoinedReader(joined.getValue(), options));
      }
    } catch (IOException | RuntimeException failure) {
      readers.addAll(live);
      Closer.after(failure, () -> Closer.forEach(readers, Closeable::close));
      throw failure;
    }
    if (!readers.isEmpty()) {
      live.add(readers.size() == 1 ? readers.get(0) : MergingReader.of(readers));
    }
    return new CountingReader(
        live.size() == 1 ? live.get(0) : new LiveMergingReader(live),
        skipped,
        ordered,
        locations,
        given);
  }

  private static List<Path> setAsideSpanning(
      List<Path> files,
      Map<RecordFormat, Map<String, RecordFormat.Opener>> spanning,
      Semaphore descriptors)
      throws IOException {
    List<Path> others = new ArrayList<>();
    for (Path file : files) {
      RecordFormat format = null;
      if (Files.isReadable(file)) {
        try (InputStream raw = new FileBytes(file, descriptors);
            PlainBytes bytes = PlainBytes.of(raw)) {
          format = Formats.recognize(bytes.head());
        }
      }
      if (format != null && format.spansFiles()) {
        spanning
            .computeIfAbsent(format, unused -> new LinkedHashMap<>())
            .put(file.toString(), () -> PlainBytes.of(new FileBytes(file, descriptors)));
      } else {
        others.add(file);
      }
    }
    return others;
  }

  /** Whether these can be read again, and end by themselves. */
  public static boolean areRepeatable(List<String> locations, Map<String, String> settings)
      throws IOException {
    for (String location : locations) {
      if (!isRepeatable(Location.parse(location), settings)) {
        return false;
      }
    }
    return true;
  }

  private static boolean isRepeatable(Location location, Map<String, String> settings)
      throws IOException {
    return location instanceof Location.Store store
        ? store.provider().isRepeatable(store.uri(), settings)
        : isFile(location);
  }

  public static boolean areFiles(List<String> locations) {
    return locations.stream().map(Location::parse).allMatch(RecordInputs::isFile);
  }

  private static boolean isFile(Location location) {
    return location instanceof Location.Local local && !local.isStream();
  }

  /** The files that these locations stand for now. */
  public static List<Path> files(List<String> locations) throws IOException {
    List<Path> files = new ArrayList<>();
    for (String location : locations) {
      if (Location.parse(location) instanceof Location.Local local && !local.isStream()) {
        files.addAll(FileSet.expand(local.path()));
      }
    }
    return files;
  }

  private static HttpRequestRecordReader openPipe(Location location, ReadOptions options) {
    if (location instanceof Location.Local pipe) {
      return new StreamReader(
          pipe.path().toString(), () -> new FileInputStream(pipe.path().toFile()), options);
    }
    return new StreamReader(
        "stdin",
        () ->
            new FilterInputStream(System.in) {
              @Override
              public void close() {}
            },
        options);
  }

  private record CountingReader(
      HttpRequestRecordReader source,
      ReasonCounts skips,
      boolean single,
      List<Location> locations,
      ReadOptions options)
      implements HttpRequestRecordReader,
          TimestampLookahead.Repeatable,
          TimestampLookahead.Skimmable {

    @Override
    public TimestampLookahead.@Nullable Glance skim() throws IOException {
      return TimestampLookahead.skim(source);
    }

    @Override
    public @Nullable HttpRequestRecordReader again() throws IOException {
      return locations.stream().allMatch(RecordInputs::isFile)
          ? openUnordered(locations, options.silenced())
          : null;
    }

    @Override
    public @Nullable HttpRequestRecord read() throws IOException {
      return source.read();
    }

    @Override
    public boolean awaitNext(Duration timeout) throws IOException {
      return source.awaitNext(timeout);
    }

    @Override
    public Map<String, Long> skipped() {
      return skips.snapshot();
    }

    @Override
    public void close() throws IOException {
      source.close();
    }
  }
}
