package dev.hrrs.records.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.RecordFormat;
import dev.hrrs.records.internal.CompressedParts;
import dev.hrrs.records.internal.Compression;
import dev.hrrs.records.spi.TerminatedFormat;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.zip.ZipException;

/**
 * Readies a file that a crash may have torn for more records. A torn line is kept and ended, so
 * that readers count it and the next record is not glued to it.
 */
final class TailRepair {

  /** Several of our compressed parts fit in this, so a file of ours is never read whole. */
  private static final int TAIL_BYTES = 1 << 20;

  private final Path path;
  private final RecordFormat format;
  private final Compression compression;

  private TailRepair(Path path, RecordFormat format) {
    this.path = path;
    this.format = format;
    this.compression = Compression.ofName(path.toString());
  }

  static void mend(Path path, RecordFormat format) throws IOException {
    TailRepair repair = new TailRepair(path, format);
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      if (repair.compression == Compression.NONE) {
        repair.mendPlain(file);
      } else {
        repair.mendCompressed(file);
      }
    }
  }

  static void warnOfTornRecord(Path path) {
    System.getLogger("dev.hrrs.records")
        .log(
            System.Logger.Level.WARNING,
            path + ": 1 record at its end was torn, as by a crash, and is removed");
  }

  /** Once the file is mended, no reader can tell that something is missing. */
  static void warnOfTornPart(Path path) {
    System.getLogger("dev.hrrs.records")
        .log(
            System.Logger.Level.WARNING,
            path
                + ": its compressed end was torn, as by a crash; records in it that cannot be"
                + " decompressed are lost");
  }

  private TerminatedFormat.Ending ending(byte[] tail, boolean isAll) {
    TerminatedFormat.Ending ending =
        format instanceof TerminatedFormat terminated
            ? terminated.mend(tail, isAll)
            : new TerminatedFormat.Ending(
                0, tail.length == 0 || tail[tail.length - 1] == '\n' ? "" : "\n", false);
    if (ending.losesRecord()) {
      warnOfTornRecord(path);
    }
    return ending;
  }

  private void mendPlain(RandomAccessFile file) throws IOException {
    TerminatedFormat.Ending ending = ending(tail(file), file.length() <= TAIL_BYTES);
    if (ending.dropped() > 0) {
      file.setLength(file.length() - ending.dropped());
    }
    file.seek(file.length());
    file.write(ending.added().getBytes(UTF_8));
  }

  /** Nothing after a torn part could be decompressed, so what it holds is written again, whole. */
  private void mendCompressed(RandomAccessFile file) throws IOException {
    // A format with raw bodies may hold compressed ones, which look like the file's own parts.
    long from = format instanceof TerminatedFormat ? 0 : lastWholePart(file);
    long wholeEnd;
    long size = 0;
    byte[] tail = new byte[0];
    try (CompressedParts parts = partsFrom(from)) {
      for (byte[] next = readPastDamage(parts, TAIL_BYTES);
          next.length > 0;
          next = readPastDamage(parts, TAIL_BYTES)) {
        size += next.length;
        int kept = Math.min(tail.length, TAIL_BYTES - next.length);
        tail =
            ByteBuffer.allocate(kept + next.length)
                .put(tail, tail.length - kept, kept)
                .put(next)
                .array();
      }
      wholeEnd = parts.isTorn() ? from + parts.lastPartEnd() : file.length();
    }
    if (wholeEnd < file.length()) {
      warnOfTornPart(path);
    }
    TerminatedFormat.Ending ending = ending(tail, from == 0 && size == tail.length);
    if (ending.dropped() > 0) {
      writeAgain(file, from, size - ending.dropped(), ending.added());
    } else if (wholeEnd < file.length() || !ending.added().isEmpty()) {
      writeAgain(file, wholeEnd, Long.MAX_VALUE, ending.added());
    }
  }

  private void writeAgain(RandomAccessFile file, long from, long size, String added)
      throws IOException {
    Path salvage = PrivateFiles.hiddenSibling(path);
    try (FileChannel copy =
        PrivateFiles.open(salvage, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      try (CompressedParts parts = partsFrom(from);
          OutputStream out = new CompressingStream(copy, compression)) {
        for (long left = size; left > 0; ) {
          byte[] next = readPastDamage(parts, (int) Math.min(left, TAIL_BYTES));
          out.write(next);
          left = next.length == 0 ? 0 : left - next.length;
        }
        out.write(added.getBytes(UTF_8));
      }
      file.seek(from);
      Files.copy(salvage, Channels.newOutputStream(file.getChannel()));
      file.setLength(file.getFilePointer());
    } finally {
      Files.deleteIfExists(salvage);
    }
  }

  private static byte[] tail(RandomAccessFile file) throws IOException {
    byte[] tail = new byte[(int) Math.min(file.length(), TAIL_BYTES)];
    file.seek(file.length() - tail.length);
    file.readFully(tail);
    return tail;
  }

  /** Where a part near the end starts whose checksum holds, or else the start of the file. */
  private long lastWholePart(RandomAccessFile file) throws IOException {
    byte[] tail = tail(file);
    long tailStart = file.length() - tail.length;
    for (int i = tail.length - 1; i >= 0; i--) {
      if (Compression.startingAt(tail, i) == compression && isWholePart(tailStart + i)) {
        return tailStart + i;
      }
    }
    return 0;
  }

  private boolean isWholePart(long offset) throws IOException {
    try (CompressedParts parts = partsFrom(offset)) {
      try {
        parts.transferTo(OutputStream.nullOutputStream());
      } catch (ZipException damage) {
        // It may lie in a later part.
      }
      return parts.lastPartEnd() > 0;
    }
  }

  private CompressedParts partsFrom(long offset) throws IOException {
    return compression.decompress(Channels.newInputStream(FileChannel.open(path).position(offset)));
  }

  private static byte[] readPastDamage(CompressedParts parts, int length) throws IOException {
    byte[] bytes = new byte[length];
    int size = 0;
    for (int count = 0; count >= 0 && size < length; size += Math.max(0, count)) {
      try {
        count = parts.read(bytes, size, length - size);
      } catch (ZipException damage) {
        count = 0; // The stream reads on from the next part, if there is one.
      }
    }
    return Arrays.copyOf(bytes, size);
  }
}
