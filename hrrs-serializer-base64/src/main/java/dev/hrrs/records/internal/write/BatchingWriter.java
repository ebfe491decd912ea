package dev.hrrs.records.internal.write;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordsLostException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.internal.BatchCompressor;
import dev.hrrs.records.internal.Compression;
import dev.hrrs.records.spi.SizedWriter;
import dev.hrrs.streams.spi.Closer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Gathers formatted records into large writes, and knows which of them a failed write took. */
public final class BatchingWriter implements SizedWriter {
  private static final int CAPACITY = BatchCompressor.CAPACITY;

  private final ByteSink sink;
  private final Compression compression;
  private final boolean forSpeed;
  private final HttpRequestRecordWriter formatter;
  private final ByteBuffer batch = ByteBuffer.allocate(CAPACITY);
  private @Nullable BatchCompressor compressor;
  private long unsafeRecords;
  private long writtenBytes;
  private boolean closed;

  public BatchingWriter(
      ByteSink sink, RecordFormat format, Compression compression, boolean forSpeed)
      throws IOException {
    this.sink = sink;
    this.compression = compression;
    this.forSpeed = forSpeed;
    try {
      this.formatter = sink.newFormatter(format, new BatchStream());

    } catch (IOException unfit) {
      Closer.after(unfit, sink::abort);
      throw new IOException(sink.name() + ": " + Text.cause(unfit), unfit);
    }
  }

  /** Whether the output has grown to this size. A compressed size is known only once written. */
  @Override
  public boolean hasReached(long bytes) throws IOException {
    if (compression != Compression.NONE && writtenBytes + batch.position() >= bytes) {
      flush();
    }
    return writtenBytes + batch.position() >= bytes;
  }

  long writtenBytes() {
    return writtenBytes;
  }

  @Override
  public void write(HttpRequestRecord record) throws IOException {
    if (closed) {
      throw new IOException(sink.name() + ": the writer is closed");
    }
    unsafeRecords++;
    try {
      formatter.write(record);
    } catch (RecordRejectedException rejected) {
      unsafeRecords--;
      throw rejected;
    } catch (IOException | RuntimeException | OutOfMemoryError failure) {
      throw lost(failure);
    }
    if (batch.position() >= CAPACITY / 2) {
      flush();
    }
  }

  @Override
  public void flush() throws IOException {
    try {
      if (batch.position() > 0) {
        drain();
      }
      sink.mark();
    } catch (IOException failure) {
      throw lost(failure);
    }
    unsafeRecords = 0;
  }

  private void drain() throws IOException {
    // Made late, since the lack of a library must not stop an application from starting.
    if (compressor == null) {
      compressor = compression.newCompressor(forSpeed);
    }
    sink.prepare(batch.flip());
    ByteBuffer bytes = compressor.compress(batch);
    int size = bytes.remaining();
    sink.write(bytes);
    writtenBytes += size;
    batch.clear();
  }

  private RecordsLostException lost(Throwable cause) {
    RecordsLostException lost =
        new RecordsLostException(
            sink.name() + ": cannot write: " + Text.cause(cause), unsafeRecords, cause);
    unsafeRecords = 0;
    batch.clear();
    Closer.after(lost, sink::rollBack);
    return lost;
  }

  @Override
  public void close() throws IOException {
    if (closed) {
      return;
    }
    try {
      formatter.close();
      // An empty file is not validly compressed, and the reader of a pipe waits until it has been
      // opened.
      if (writtenBytes == 0 && batch.position() == 0 && sink.needsEmptyWrite()) {
        drain();
      }
      flush();
    } catch (IOException failure) {
      Closer.after(failure, this::abort);
      throw failure;
    }
    release(ByteSink::close);
  }

  @Override
  public void abort() throws IOException {
    if (!closed) {
      release(ByteSink::abort);
    }
  }

  private void release(Closer.Step<ByteSink> step) throws IOException {
    closed = true;
    if (compressor != null) {
      compressor.close();
    }
    step.apply(sink);
  }

  /** Lets a record that is larger than the batch pass through it in parts. */
  private final class BatchStream extends OutputStream {
    @Override
    public void write(int value) throws IOException {
      if (!batch.hasRemaining()) {
        drain();
      }
      batch.put((byte) value);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      for (int done = 0; done < length; ) {
        if (!batch.hasRemaining()) {
          drain();
        }
        int count = Math.min(length - done, batch.remaining());
        batch.put(bytes, offset + done, count);
        done += count;
      }
    }
  }
}
