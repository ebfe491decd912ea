package dev.hrrs.records.internal.base64;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.records.spi.LineScanner;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.regex.Pattern;

/** One record per line: id, time, group, method and a Base64 blob, separated by tabs. */
public final class Base64Format implements RecordFormat {
  public static final String NAME = "base64";

  private static final Pattern TIME = Pattern.compile("\\d{8}-\\d{6}\\.\\d{3}[+-]\\d{4}");
  private static final Pattern LINE_START = Pattern.compile("[^\t\n]*\t" + TIME + "\t");

  /** For {@link java.util.ServiceLoader}. */
  public Base64Format() {}

  /** Whether a record's time is anywhere in these bytes, as after a header or in a spreadsheet. */
  public static boolean occursIn(byte[] head) {
    return TIME.matcher(new String(head, ISO_8859_1)).find();
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public boolean recognizes(byte[] head) {
    return LINE_START.matcher(new String(head, ISO_8859_1)).lookingAt();
  }

  @Override
  public boolean ownsFileName(String fileName) {
    return fileName.endsWith(".csv");
  }

  @Override
  public HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options) {
    return new Base64Reader(new LineScanner(in, source, options), options.maxHeadBytes());
  }

  @Override
  public HttpRequestRecordWriter newWriter(OutputStream out) {
    return new Base64Writer(out);
  }
}
