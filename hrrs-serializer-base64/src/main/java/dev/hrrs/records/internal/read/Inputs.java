package dev.hrrs.records.internal.read;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.internal.Inbox;
import dev.hrrs.api.internal.Receipts;
import dev.hrrs.api.internal.Tally;
import dev.hrrs.records.internal.Closer;
import dev.hrrs.records.internal.Formats;
import dev.hrrs.records.internal.Location;
import dev.hrrs.records.internal.PlainBytes;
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
public final class Inputs {
  /**
   * How long after a stop an input may take to end by itself, as a pipe does whose writer got the
   * same signal.
   */
  private static final Duration PIPE_GRACE = Duration.ofMillis(500);

  private static final Duration STORE_GRACE = Duration.ofSeconds(5);

  private Inputs() {}

  public static HttpRequestRecordReader open(List<Location> locations, ReadOptions given)
      throws IOException {
    Counted all = openUnordered(locations, given);
    return all.single() ? all : TimeOrderedReader.of(all);
  }

  private static Counted openUnordered(List<Location> locations, ReadOptions given)
      throws IOException {
    Tally skipped = new Tally();
    ReadOptions options =
        given.withSkipHandler(
            skip -> {
              given.skipHandler().skipped(skip);
              skipped.add(skip.reason(), skip.count());
            });
    List<HttpRequestRecordReader> readers = new ArrayList<>();
    List<HttpRequestRecordReader> live = new ArrayList<>();
    Receipts receipts = new Receipts();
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
          if (reader instanceof Inbox inbox) {
            inbox.issueTo(receipts);
            ordered &= !inbox.isUnordered();
          } else {
            reader = new ReadAhead(reader, options::isStopping, STORE_GRACE);
          }
          (isRepeatable(store, options.settings()) ? readers : live).add(reader);
        } else {
          readers.add(
              new ReadAhead(openPipe(location, options.asLive()), options::isStopping, PIPE_GRACE));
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
    return new Counted(
        live.size() == 1 ? live.get(0) : new LiveMerge(live),
        skipped,
        receipts,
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
    return locations.stream().map(Location::parse).allMatch(Inputs::isFile);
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

  private record Counted(
      HttpRequestRecordReader source,
      Tally skips,
      Receipts receipts,
      boolean single,
      List<Location> locations,
      ReadOptions options)
      implements HttpRequestRecordReader, Scout.Repeatable, Receipts.Holder {
    @Override
    public @Nullable HttpRequestRecordReader again() throws IOException {
      return locations.stream().allMatch(Inputs::isFile)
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
