package dev.hrrs.records.internal.write;

import dev.hrrs.records.internal.BatchCompressor;
import dev.hrrs.records.internal.Compression;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Writes to a file in compressed parts, for a repair. Closing it leaves the file open. */
final class CompressingStream extends OutputStream {

  private final FileChannel file;
  private final BatchCompressor compressor;
  private final ByteBuffer batch = ByteBuffer.allocate(BatchCompressor.CAPACITY);

  CompressingStream(FileChannel file, Compression compression) throws IOException {
    this.file = file;
    this.compressor = compression.newCompressor(true);
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    for (int done = 0, count; done < length; done += count) {
      count = Math.min(length - done, batch.remaining());
      if (!batch.put(bytes, offset + done, count).hasRemaining()) {
        flush();
      }
    }
  }

  /** Ends a part. */
  @Override
  public void flush() throws IOException {
    if (batch.position() > 0) {
      PrivateFiles.writeFully(file, compressor.compress(batch.flip()));
      batch.clear();
    }
  }

  @Override
  public void close() throws IOException {
    try (compressor) {
      flush();
    }
  }
}
