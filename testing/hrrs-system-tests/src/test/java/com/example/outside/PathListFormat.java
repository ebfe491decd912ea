package com.example.outside;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;

/** {@code .paths}: a line {@code fetch> /path} for each request. */
public final class PathListFormat implements RecordFormat {
  private static final String PROMPT = "fetch> ";

  @Override
  public String name() {
    return "paths";
  }

  @Override
  public boolean recognizes(byte[] head) {
    return new String(head, UTF_8).startsWith(PROMPT);
  }

  @Override
  public boolean ownsFileName(String fileName) {
    return fileName.endsWith(".paths");
  }

  @Override
  public HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options)
      throws IOException {
    try (in) {
      return HttpRequestRecordReader.of(
          new String(in.readAllBytes(), UTF_8)
              .lines()
              .map(line -> line.substring(PROMPT.length()))
              .map(
                  path ->
                      HttpRequestRecord.builder()
                          .id(path)
                          .timestamp(Instant.EPOCH)
                          .method("GET")
                          .uri(path)
                          .build())
              .toList());
    }
  }

  @Override
  public HttpRequestRecordWriter newWriter(OutputStream out) {
    return new HttpRequestRecordWriter() {
      @Override
      public void write(HttpRequestRecord record) throws IOException {
        out.write((PROMPT + record.uri() + "\n").getBytes(UTF_8));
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
