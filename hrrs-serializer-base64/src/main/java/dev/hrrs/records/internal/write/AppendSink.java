package dev.hrrs.records.internal.write;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Adds to a file in place. It follows the path and not the file, as logrotate needs. */
final class AppendSink implements Sink {
  private final Path path;
  private @Nullable FileChannel channel;
  private @Nullable Object fileKey;
  private long unmarkedBytes;

  AppendSink(Path path) {
    this.path = path;
  }

  @Override
  public String name() {
    return path.toString();
  }

  @Override
  public void write(ByteBuffer bytes) throws IOException {
    if (channel != null && unmarkedBytes == 0 && wasMovedAway()) {
      close();
    }
    FileChannel file = channel == null ? open() : channel;
    while (bytes.hasRemaining()) {
      unmarkedBytes += file.write(bytes);
    }
  }

  private FileChannel open() throws IOException {
    Path directory = path.toAbsolutePath().getParent();
    if (directory != null && !Files.isDirectory(directory)) {
      Files.createDirectories(directory);
    }
    if (Files.isRegularFile(path) && Files.size(path) > 0) {
      TailRepair.mend(path);
    }
    channel =
        PrivateFiles.open(
            path, StandardOpenOption.CREATE, StandardOpenOption.WRITE, StandardOpenOption.APPEND);
    fileKey = currentKey();
    return channel;
  }

  private boolean wasMovedAway() throws IOException {
    try {
      return !Objects.equals(fileKey, currentKey());
    } catch (NoSuchFileException gone) {
      return true;
    }
  }

  private @Nullable Object currentKey() throws IOException {
    return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
  }

  @Override
  public boolean needsEmptyWrite() {
    return false;
  }

  @Override
  public void mark() {
    unmarkedBytes = 0;
  }

  @Override
  public void rollBack() throws IOException {
    try {
      if (channel != null && unmarkedBytes > 0) {
        channel.truncate(Math.max(0, channel.size() - unmarkedBytes));
      }
    } finally {
      unmarkedBytes = 0;
      close();
    }
  }

  @Override
  public void close() throws IOException {
    FileChannel open = channel;
    channel = null;
    if (open != null) {
      open.close();
    }
  }
}
