package dev.hrrs.records.internal.write;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** Opens files that only their owner can read, since recordings hold secrets. */
public final class PrivateFiles {
  private PrivateFiles() {}

  public static FileChannel open(Path path, OpenOption... options) throws IOException {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix")
        ? FileChannel.open(
            path,
            Set.of(options),
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))
        : FileChannel.open(path, options);
  }

  static void writeFully(WritableByteChannel channel, ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      channel.write(bytes);
    }
  }

  /** A name beside {@code file} that globs and directory reads pass over. */
  public static Path hiddenSibling(Path file) {
    return file.resolveSibling(
        ".hrrs-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".part");
  }
}
