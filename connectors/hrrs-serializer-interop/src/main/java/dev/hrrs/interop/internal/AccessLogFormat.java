package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.interop.internal.accesslog.AccessLogParser;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** Servers' access logs, which can only be read. */
public final class AccessLogFormat implements RecordFormat {

  /** For {@link java.util.ServiceLoader}. */
  public AccessLogFormat() {}

  @Override
  public String name() {
    return "access-log";
  }

  @Override
  public boolean recognizes(byte[] head) {
    return new String(head, ISO_8859_1).lines().anyMatch(AccessLogParser::resembles)
        && !new GorFormat().recognizes(head)
        && !new HarFormat().recognizes(head);
  }

  @Override
  public boolean ownsFileName(String fileName) {
    return false;
  }

  @Override
  public HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options) {
    return new LineRecords(in, source, options);
  }

  @Override
  public HttpRequestRecordWriter newWriter(OutputStream out) throws IOException {
    throw new IOException("access logs can only be read; write base64, jsonl, gor or har");
  }
}
