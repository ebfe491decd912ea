package dev.hrrs.records.internal.write;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** Standard output, a pipe or a device. A pipe is opened at the first write, which may wait. */
public final class StreamSink implements ByteSink {
  private final @Nullable Path pipe;
  private final boolean awaited;
  private @Nullable FileChannel channel;

  private StreamSink(@Nullable Path pipe, boolean awaited) {
    this.pipe = pipe;
    this.awaited = awaited;
  }

  public static StreamSink standardOutput() {
    return new StreamSink(null, false);
  }

  /** {@code awaited} says that a reader is sure to come, and needs to see the end. */
  public static StreamSink pipe(Path path, boolean awaited) {
    return new StreamSink(path, awaited);
  }

  @Override
  public boolean needsEmptyWrite() {
    return awaited;
  }

  @Override
  public String name() {
    return pipe == null ? "standard output" : pipe.toString();
  }

  @Override
  public void write(ByteBuffer bytes) throws IOException {
    if (channel == null) {
      // System.out would swallow a closed pipe, and we would go on writing to nobody.
      channel =
          pipe == null
              ? new FileOutputStream(FileDescriptor.out).getChannel()
              : FileChannel.open(pipe, StandardOpenOption.WRITE, StandardOpenOption.APPEND);
    }
    PrivateFiles.writeFully(channel, bytes);
  }

  /** The pipe's reader has gone. The next write waits for another. */
  @Override
  public void rollBack() throws IOException {
    close();
  }

  @Override
  public void close() throws IOException {
    FileChannel open = channel;
    channel = null;
    if (open != null && pipe != null) {
      open.close();
    }
  }
}
