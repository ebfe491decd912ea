package dev.hrrs.records.internal.write;

import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** Writes under a hidden name, and takes the real one only when the output is complete. */
public final class StagedSink implements ByteSink {
  private final Path given;
  private final Path target;
  private final Path staged;
  private final FileChannel channel;
  private boolean failed;

  public StagedSink(Path path) throws IOException {
    given = path;
    // A link stays a link, and what it points to is replaced.
    target = Files.exists(path) ? path.toRealPath() : path.toAbsolutePath();
    staged = PrivateFiles.hiddenSibling(target);
    try {
      channel = PrivateFiles.open(staged, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    } catch (IOException failure) {
      throw new IOException(
          path + ": cannot write in " + target.getParent() + ": " + Text.cause(failure), failure);
    }
    staged.toFile().deleteOnExit();
  }

  @Override
  public String name() {
    return given.toString();
  }

  @Override
  public void write(ByteBuffer bytes) throws IOException {
    PrivateFiles.writeFully(channel, bytes);
  }

  @Override
  public void rollBack() {
    failed = true;
  }

  @Override
  public void close() throws IOException {
    try {
      channel.close();
      if (failed) {
        throw new IOException(given + ": not written, since a write failed");
      }
      Files.move(staged, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(staged);
    }
  }

  @Override
  public void abort() throws IOException {
    try (channel) {
      Files.deleteIfExists(staged);
    }
  }
}
