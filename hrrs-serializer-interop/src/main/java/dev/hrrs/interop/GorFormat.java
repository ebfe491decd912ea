package dev.hrrs.interop;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.interop.internal.GorMessage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.regex.Pattern;

/** GoReplay's files. */
public final class GorFormat implements RecordFormat {
  static final byte[] MONKEYS = "\ud83d\udc35\ud83d\ude48\ud83d\ude49".getBytes(UTF_8);
  private static final String SEPARATOR = "\n" + new String(MONKEYS, ISO_8859_1) + "\n";
  private static final Pattern START =
      Pattern.compile(
          "(?:\\A\\s*|" + new String(MONKEYS, ISO_8859_1) + "\\s+)[123] \\S+ -?\\d+[ \\r\\n]");

  /** For {@link java.util.ServiceLoader}. */
  public GorFormat() {}

  @Override
  public String name() {
    return "gor";
  }

  @Override
  public boolean recognizes(byte[] head) {
    String text = new String(head, ISO_8859_1);
    return START.matcher(text).find() && !text.stripLeading().startsWith("{");
  }

  @Override
  public boolean ownsFileName(String fileName) {
    return fileName.endsWith(".gor");
  }

  @Override
  public HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options) {
    return new GorReader(new GorScanner(in, source, options), options);
  }

  @Override
  public HttpRequestRecordWriter newWriter(OutputStream out) {
    return new StreamWriter(out) {
      @Override
      public void write(HttpRequestRecord record) throws IOException {
        String id = GorMessage.idOf(record);
        RecordedResponse response = record.response();
        String text =
            separated(GorMessage.request(id, record))
                + (response == null
                    ? ""
                    : separated(GorMessage.response(GorMessage.RESPONSE, id, record, response)));
        out.write(text.getBytes(ISO_8859_1));
      }
    };
  }

  private static String separated(GorMessage message) throws RecordRejectedException {
    String text = new String(message.toBytes(), ISO_8859_1);
    if ((text + "\n").contains(SEPARATOR) || text.contains(SEPARATOR.stripTrailing() + "\r\n")) {
      throw new RecordRejectedException("a body holds the line that separates GoReplay's messages");
    }
    return text + SEPARATOR;
  }
}
