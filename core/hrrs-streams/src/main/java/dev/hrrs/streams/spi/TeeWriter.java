package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordRejectedException;
import java.io.Closeable;
import java.io.Flushable;
import java.io.IOException;
import java.util.List;

/** Gives every record to each of several writers. */
public record TeeWriter(List<HttpRequestRecordWriter> writers) implements HttpRequestRecordWriter {
  @Override
  public void write(HttpRequestRecord record) throws IOException {
    RecordRejectedException rejection = null;
    for (HttpRequestRecordWriter writer : writers) {
      try {
        writer.write(record);
      } catch (RecordRejectedException rejected) {
        rejection = rejected;
      }
    }
    if (rejection != null) {
      throw rejection;
    }
  }

  @Override
  public void flush() throws IOException {
    Closer.forEach(writers, Flushable::flush);
  }

  @Override
  public void close() throws IOException {
    try {
      // A full disk shows here, before any of the files has appeared.
      flush();
    } catch (IOException failure) {
      Closer.after(failure, this::abort);
      throw failure;
    }
    Closer.forEach(writers, Closeable::close);
  }

  @Override
  public void abort() throws IOException {
    Closer.forEach(writers, HttpRequestRecordWriter::abort);
  }
}
