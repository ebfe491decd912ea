package dev.hrrs.interop.internal;

import dev.hrrs.api.HttpRequestRecordWriter;
import java.io.IOException;
import java.io.OutputStream;

/** A writer that holds nothing back, and owns its stream. */
abstract class StreamWriter implements HttpRequestRecordWriter {
  private final OutputStream stream;

  StreamWriter(OutputStream stream) {
    this.stream = stream;
  }

  @Override
  public void flush() throws IOException {
    stream.flush();
  }

  @Override
  public void close() throws IOException {
    stream.close();
  }
}
