package dev.hrrs.records.internal.write;

import dev.hrrs.records.internal.GzipMembers;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipException;

/**
 * Readies a file that a crash may have torn for more records. A torn line is kept and ended, so
 * that readers count it and the next record is not glued to it.
 */
final class TailRepair {
  /** Several of our gzip members fit in this, so a file of ours is never read whole. */
  private static final int TAIL_BYTES = 1 << 20;

  private TailRepair() {}

  static void mend(Path path) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      byte[] start = {(byte) file.read(), file.length() > 1 ? (byte) file.read() : (byte) 0x8b};
      boolean gzip = GzipCompressor.isAskedFor(path);
      if (gzip != GzipMembers.startsAt(start, 0)) {
        throw new IOException(
            "the file is " + (gzip ? "not " : "") + "gzip, against its name; move it away");
      }
      if (gzip) {
        mendGzip(path, file);
      } else {
        file.seek(file.length() - 1);
        if (file.read() != '\n') {
          file.write('\n');
        }
      }
    }
  }

  /** Nothing after a torn member could be inflated, so what it holds is written again, whole. */
  private static void mendGzip(Path path, RandomAccessFile file) throws IOException {
    long from = lastWholeMember(path, file);
    long wholeEnd;
    int lastByte;
    try (GzipMembers members = membersFrom(path, from)) {
      lastByte = copy(members, OutputStream.nullOutputStream());
      wholeEnd = members.isTorn() ? from + members.lastMemberEnd() : file.length();
    }
    if (wholeEnd == file.length() && lastByte == '\n') {
      return;
    }
    Path salvage = PrivateFiles.hiddenSibling(path);
    try (FileChannel copy =
        PrivateFiles.open(salvage, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      try (GzipMembers torn = membersFrom(path, wholeEnd);
          OutputStream out = new GZIPOutputStream(Channels.newOutputStream(copy))) {
        copy(torn, out);
        if (lastByte != '\n') {
          out.write('\n');
        }
      }
      file.seek(wholeEnd);
      Files.copy(salvage, Channels.newOutputStream(file.getChannel()));
      file.setLength(file.getFilePointer());
    } finally {
      Files.deleteIfExists(salvage);
    }
  }

  /** Where a member near the end starts whose checksum holds, or else the start of the file. */
  private static long lastWholeMember(Path path, RandomAccessFile file) throws IOException {
    byte[] tail = new byte[(int) Math.min(file.length(), TAIL_BYTES)];
    long tailStart = file.length() - tail.length;
    file.seek(tailStart);
    file.readFully(tail);
    for (int i = tail.length - 1; i >= 0; i--) {
      if (GzipMembers.startsAt(tail, i) && isWholeMember(path, tailStart + i)) {
        return tailStart + i;
      }
    }
    return 0;
  }

  private static boolean isWholeMember(Path path, long offset) throws IOException {
    try (GzipMembers members = membersFrom(path, offset)) {
      try {
        members.transferTo(OutputStream.nullOutputStream());
      } catch (ZipException damage) {
        // It may lie in a later member.
      }
      return members.lastMemberEnd() > 0;
    }
  }

  private static GzipMembers membersFrom(Path path, long offset) throws IOException {
    return new GzipMembers(Channels.newInputStream(FileChannel.open(path).position(offset)));
  }

  /** Copies all that can be inflated, and returns its last byte. */
  private static int copy(GzipMembers members, OutputStream out) throws IOException {
    byte[] buffer = new byte[16 << 10];
    int lastByte = '\n';
    while (true) {
      try {
        int count = members.read(buffer);
        if (count < 0) {
          return lastByte;
        }
        out.write(buffer, 0, count);
        lastByte = buffer[count - 1];
      } catch (ZipException damage) {
        // The stream reads on from the next member, if there is one.
      }
    }
  }
}
