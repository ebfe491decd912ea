package dev.hrrs.records.internal.read;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.Skip;
import dev.hrrs.streams.spi.MergingReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;

/** Opens the files of a directory or a glob, each only when the merge reaches its first record. */
public final class FileMerge {
  private FileMerge() {}

  public static HttpRequestRecordReader openOne(
      Path file, Semaphore descriptors, ReadOptions options) throws IOException {
    return new StreamReader(file.toString(), openerOf(file, descriptors), options);
  }

  private static RecordFormat.Opener openerOf(Path file, Semaphore descriptors) throws IOException {
    if (!Files.isReadable(file)) {
      throw new IOException(file + ": permission denied");
    }
    return () -> new FileBytes(file, descriptors);
  }

  public static HttpRequestRecordReader open(
      Path pattern, List<Path> files, boolean hasOthers, Semaphore descriptors, ReadOptions options)
      throws IOException {
    Map<String, RecordFormat.Opener> openers = new LinkedHashMap<>();
    for (Path file : files) {
      openers.put(file.toString(), openerOf(file, descriptors));
    }
    return open(pattern.toString(), openers, hasOthers, options);
  }

  public static HttpRequestRecordReader open(
      String pattern,
      Map<String, RecordFormat.Opener> files,
      boolean hasOthers,
      ReadOptions options)
      throws IOException {
    List<MergingReader.Source> sources = new ArrayList<>();
    List<Skip> foreign = new ArrayList<>();
    // The real pass reports the damaged lines that this first look passes.
    ReadOptions silent = options.silenced();
    for (Map.Entry<String, RecordFormat.Opener> file : files.entrySet()) {
      try (HttpRequestRecordReader firstLook =
          new StreamReader(file.getKey(), file.getValue(), silent)) {
        Instant start = requireNonNull(firstLook.read()).timestamp();
        sources.add(
            new MergingReader.Source(
                start, new StreamReader(file.getKey(), file.getValue(), options)));
      } catch (NoRecordsException none) {
        // A recorder leaves an empty file behind when it is rotated while idle.
        if (!none.isEmpty()) {
          foreign.add(new Skip(file.getKey(), "unreadable file", none.explanation()));
        }
      }
    }
    if (sources.isEmpty() && !hasOthers) {
      throw new IOException(
          pattern
              + ": none of the "
              + files.size()
              + " files has a readable record"
              + (foreign.isEmpty() ? "; they are empty" : "; " + foreign.get(0)));
    }
    for (Skip skip : foreign) {
      options.skipHandler().skipped(skip);
    }
    return new MergingReader(sources);
  }
}
