package dev.hrrs.records.internal.write;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/** A stream that another module has opened. */
public record OutputStreamSink(@Override String name, OutputStream out) implements ByteSink {
  @Override
  public void write(ByteBuffer bytes) throws IOException {
    byte[] copy = new byte[bytes.remaining()];
    bytes.get(copy);
    out.write(copy);
  }

  @Override
  public void close() throws IOException {
    out.close();
  }

  /** The stream's owner decides what becomes of a part. */
  @Override
  public void abort() {}
}
