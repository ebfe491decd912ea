package dev.hrrs.records.internal.write;

import dev.hrrs.records.spi.Formats;
import dev.hrrs.records.spi.NamePattern;
import dev.hrrs.records.spi.PlainBytes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/** Keeps the files of a rotating output under a total size, by deleting the oldest. */
final class SizeCap {
  private record Finished(Path path, long size, FileTime modified) {}

  private final NamePattern names;
  private final long maxBytes;
  private final ArrayDeque<Finished> oldestFirst = new ArrayDeque<>();
  private long finishedBytes;
  private boolean scanned;

  SizeCap(NamePattern names, long maxBytes) {
    this.names = names;
    this.maxBytes = maxBytes;
  }

  void finished(Path file) throws IOException {
    if (scanned && Files.exists(file)) {
      add(describe(file));
    }
  }

  /**
   * A name such as {@code %H.csv} comes round again, and its file is then no longer a finished one.
   */
  void reopened(Path file) {
    forget(earlier -> earlier.path().equals(file));
  }

  private void forget(Predicate<Finished> which) {
    oldestFirst.removeIf(which);
    finishedBytes = oldestFirst.stream().mapToLong(Finished::size).sum();
  }

  /** Makes room for the file being written, which is never deleted itself. */
  void enforce(Path current, long currentBytes) throws IOException {
    if (maxBytes == 0) {
      return;
    }
    if (!scanned) {
      scanEarlierRuns(current);
    }
    if (finishedBytes + currentBytes > maxBytes) {
      // An operator may have moved some away, and those take no room.
      forget(file -> !Files.exists(file.path()));
      while (!oldestFirst.isEmpty() && finishedBytes + currentBytes > maxBytes) {
        Finished oldest = oldestFirst.remove();
        finishedBytes -= oldest.size();
        Files.deleteIfExists(oldest.path());
      }
    }
  }

  private void scanEarlierRuns(Path current) throws IOException {
    List<Finished> earlier = new ArrayList<>();
    for (Path file : names.existing()) {
      if (!file.equals(current) && holdsRecords(file)) {
        earlier.add(describe(file));
      }
    }
    earlier.sort(Comparator.comparing(Finished::modified).thenComparing(Finished::path));
    earlier.forEach(this::add);
    scanned = true;
  }

  /** A name alone could be a coincidence, and deleting is for ever. */
  private static boolean holdsRecords(Path file) {
    try (InputStream raw = Files.newInputStream(file);
        PlainBytes bytes = PlainBytes.of(raw)) {
      return Formats.recognize(bytes.head()) != null;
    } catch (IOException unreadable) {
      return false;
    }
  }

  private static Finished describe(Path file) throws IOException {
    return new Finished(file, Files.size(file), Files.getLastModifiedTime(file));
  }

  private void add(Finished file) {
    oldestFirst.add(file);
    finishedBytes += file.size();
  }
}
