package dev.hrrs.records.internal.read;

import dev.hrrs.records.spi.BlockInputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * A file's bytes. When too many files are open at once, it holds a descriptor only during a read.
 */
public final class FileBytes extends BlockInputStream {
  public static final int MAX_HELD_DESCRIPTORS = 32;

  private final Path path;
  private final Semaphore descriptors;
  private @Nullable RandomAccessFile held;
  private long position;

  public FileBytes(Path path, Semaphore descriptors) {
    this.path = path;
    this.descriptors = descriptors;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    if (held == null) {
      RandomAccessFile file = new RandomAccessFile(path.toFile(), "r");
      if (!descriptors.tryAcquire()) {
        try (file) {
          file.seek(position);
          return advance(file.read(target, offset, length));
        }
      }
      held = file;
      file.seek(position);
    }
    return advance(held.read(target, offset, length));
  }

  private int advance(int count) {
    position += Math.max(count, 0);
    return count;
  }

  @Override
  public void close() throws IOException {
    RandomAccessFile file = held;
    if (file != null) {
      held = null;
      descriptors.release();
      file.close();
    }
  }
}
