package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.records.spi.DocumentFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** HAR 1.2, as browsers and proxies export it. */
public final class HarFormat implements DocumentFormat {
  /** Servers' JSON logs may have a field named log too. */
  private static final Pattern START =
      Pattern.compile(
          "(?s)\\s*\\{.*?\"log\"\\s*:\\s*(?:$|\\{\\s*(?:$|}|\"(?:_|\\w*$|(?:version|creator|browser|pages|entries|comment)\")))");

  private static final Pattern WHOLE_LINE = Pattern.compile("\\s*\\{.*}\\s*\\n\\s*\\{");

  /** For {@link java.util.ServiceLoader}. */
  public HarFormat() {}

  @Override
  public String name() {
    return "har";
  }

  @Override
  public boolean recognizes(byte[] head) {
    Matcher start = START.matcher(new String(head, ISO_8859_1));
    // The head of a log may end just after such a field's name, in a line that is not its first.
    return start.lookingAt() && !WHOLE_LINE.matcher(start.group()).lookingAt();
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
    return new HarWriter(out, false);
  }

  @Override
  public HttpRequestRecordWriter newItemWriter(OutputStream out) {
    return new HarWriter(out, true);
  }

  @Override
  public byte[] opening() {
    return HarWriter.OPENING.getBytes(UTF_8);
  }

  @Override
  public byte[] closing() {
    return HarWriter.CLOSING.getBytes(UTF_8);
  }

  @Override
  public int separatorLength() {
    return HarWriter.SEPARATOR.length();
  }

  @Override
  public Condition examine(InputStream in) throws IOException {
    return HarRepair.examine(in);
  }

  @Override
  public void rewrite(Opener file, OutputStream out) throws IOException {
    HarRepair.rewrite(file, out);
  }
}
