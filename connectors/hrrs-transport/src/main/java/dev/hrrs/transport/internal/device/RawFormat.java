package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.streams.spi.OutgoingBody;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Map;

/** The bodies of messages and nothing else, as a device reads and writes them. */
public final class RawFormat implements RecordFormat {
  /** For {@link java.util.ServiceLoader}. */
  public RawFormat() {}

  @Override
  public String name() {
    return "raw";
  }

  @Override
  public boolean recognizes(byte[] head) {
    return false;
  }

  @Override
  public boolean ownsFileName(String fileName) {
    return false;
  }

  @Override
  public HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options) {
    return new RawReader(in, source, options);
  }

  @Override
  public HttpRequestRecordWriter newWriter(OutputStream out) {
    OutgoingBody bodies = new OutgoingBody(Map.of());
    return new HttpRequestRecordWriter() {
      @Override
      public void write(HttpRequestRecord record) throws IOException {
        if (!OutgoingBody.isNoMessage(record)) {
          out.write(bodies.of(record).bytes());
        }
      }

      @Override
      public void flush() throws IOException {
        out.flush();
      }

      @Override
      public void close() throws IOException {
        out.close();
      }
    };
  }
}
