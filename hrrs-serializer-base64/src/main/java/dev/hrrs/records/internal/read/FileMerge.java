package dev.hrrs.records.internal.read;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.streams.spi.MergingReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;

/** Opens the files of a directory or a glob, each only when the merge reaches its first record. */
public final class FileMerge {
  private FileMerge() {}

  public static HttpRequestRecordReader openOne(
      Path file, Semaphore descriptors, ReadOptions options) throws IOException {
    if (!Files.isReadable(file)) {
      throw new IOException(file + ": permission denied");
    }
    return new StreamReader(file.toString(), () -> new FileBytes(file, descriptors), options);
  }

  public static HttpRequestRecordReader open(
      Path pattern, List<Path> files, boolean hasOthers, Semaphore descriptors, ReadOptions options)
      throws IOException {
    List<MergingReader.Source> sources = new ArrayList<>();
    List<Skip> foreign = new ArrayList<>();
    // The real pass reports the damaged lines that this first look passes.
    ReadOptions silent = options.silenced();
    for (Path file : files) {
      try (HttpRequestRecordReader firstLook = openOne(file, descriptors, silent)) {
        Instant start = requireNonNull(firstLook.read()).timestamp();
        sources.add(new MergingReader.Source(start, openOne(file, descriptors, options)));
      } catch (NoRecordsException none) {
        // A recorder leaves an empty file behind when it is rotated while idle.
        if (!none.isEmpty()) {
          foreign.add(new Skip(file.toString(), "unreadable file", none.explanation()));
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
