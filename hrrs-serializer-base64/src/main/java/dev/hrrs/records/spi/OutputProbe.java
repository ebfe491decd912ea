package dev.hrrs.records.spi;

import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.WriteOptions;
import dev.hrrs.records.internal.Compression;
import dev.hrrs.records.internal.write.AppendSink;
import dev.hrrs.records.internal.write.PrivateFiles;
import dev.hrrs.streams.spi.Location;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;

/** Finds out at the start what a file that is made with its first record would show only then. */
public final class OutputProbe {
  /** A document is read through, and a larger one would hold up an application's start. */
  private static final long MAX_EXAMINED_BYTES = 32 << 20;

  private OutputProbe() {}

  /** Throws what a write to this output would. It leaves nothing behind. */
  public static void check(String output, WriteOptions options) throws IOException {
    if (!(Location.parse(output) instanceof Location.Local local)) {
      return;
    }
    RecordOutputs.requireUsable(local, options);
    Path path = local.path();
    try {
      Compression.ofName(path.toString()).newCompressor(true).close();
      NamePattern names = new NamePattern(path, options.rotation().hasTrigger());
      if (!local.isStream() && (options.append() || names.varies())) {
        Path file = names.nameFor(Instant.now(), 1).toAbsolutePath();
        tryToWrite(file);
        if (!names.varies()) {
          requireAppendable(
              file, Formats.forOutput(path.getFileName().toString(), options.format()));
        }
      }
    } catch (IOException unfit) {
      throw new IOException(path + ": " + Text.cause(unfit), unfit);
    }
  }

  private static void requireAppendable(Path file, RecordFormat format) throws IOException {
    AppendSink.requireSameKind(file, format);
    long size = Files.isRegularFile(file) && Files.isReadable(file) ? Files.size(file) : 0;
    if (format instanceof DocumentFormat document
        && size >= AppendSink.MAGIC_BYTES
        && size <= MAX_EXAMINED_BYTES) {
      document.examine(PlainBytes.of(Files.newInputStream(file)));
    }
  }

  /** Permissions don't tell: root has them all, even where no file can be made. */
  private static void tryToWrite(Path file) throws IOException {
    if (exists(file)) {
      FileChannel.open(file, StandardOpenOption.WRITE, StandardOpenOption.APPEND).close();
      return;
    }
    Path missing = file;
    while (missing.getParent() != null && !exists(missing.getParent())) {
      missing = missing.getParent();
    }
    Path trial = PrivateFiles.hiddenSibling(missing);
    try {
      PrivateFiles.open(trial, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE).close();
    } catch (IOException refused) {
      throw new IOException(
          "no file can be made in " + missing.getParent() + " (" + Text.cause(refused) + ")",
          refused);
    }
    Files.delete(trial);
  }

  /** Unlike {@link Files#exists}, this throws for a name that is too long, or a loop of links. */
  private static boolean exists(Path path) throws IOException {
    try {
      Files.readAttributes(path, BasicFileAttributes.class);
      return true;
    } catch (NoSuchFileException absent) {
      return false;
    }
  }
}
