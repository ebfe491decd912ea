package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.json.RecordJson;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.regex.Pattern;

/** One JSON object to a line. It loses nothing. */
public final class JsonLinesFormat implements RecordFormat {
  private static final Pattern START = Pattern.compile("(?m)^[ \\t]*\\{ *\"");

  /** For {@link java.util.ServiceLoader}. */
  public JsonLinesFormat() {}

  @Override
  public String name() {
    return "jsonl";
  }

  @Override
  public boolean recognizes(byte[] head) {
    return START.matcher(new String(head, ISO_8859_1)).find() && !new HarFormat().recognizes(head);
  }

  @Override
  public boolean ownsFileName(String fileName) {
    return fileName.endsWith(".jsonl") || fileName.endsWith(".ndjson");
  }

  @Override
  public HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options) {
    return new LineRecords(in, source, options);
  }

  @Override
  public HttpRequestRecordWriter newWriter(OutputStream out) {
    return new StreamWriter(out) {
      @Override
      public void write(HttpRequestRecord record) throws IOException {
        Json.write(json -> RecordJson.write(record, json), out);
        out.write('\n');
      }
    };
  }
}
