package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.regex.Pattern;

/** HAR 1.2, as browsers and proxies export it. */
public final class HarFormat implements RecordFormat {
  private static final Pattern START = Pattern.compile("(?s)\\s*\\{.*?\"log\"\\s*:\\s*(\\{|$)");

  /** For {@link java.util.ServiceLoader}. */
  public HarFormat() {}

  @Override
  public String name() {
    return "har";
  }

  @Override
  public boolean recognizes(byte[] head) {
    return START.matcher(new String(head, ISO_8859_1)).lookingAt();
  }

  @Override
  public boolean ownsFileName(String fileName) {
    return fileName.endsWith(".har");
  }

  @Override
  public HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options)
      throws IOException {
    return new HarReader(in, source, options);
  }

  @Override
  public HttpRequestRecordWriter newWriter(OutputStream out) {
    return new HarWriter(out);
  }
}
