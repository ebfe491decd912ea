package dev.hrrs.records.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.internal.base64.Base64Format;
import dev.hrrs.records.internal.base64.Base64Reader;
import dev.hrrs.records.internal.base64.Base64Writer;
import dev.hrrs.records.internal.base64.LineColumns;
import dev.hrrs.records.internal.base64.MalformedLineException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;

/**
 * One record as one line with no line end, for stores that frame records themselves. For one
 * thread.
 */
public final class Base64Line {
  private static final int KEPT_BYTES = 256 << 10;

  private ByteArrayOutputStream line = new ByteArrayOutputStream();
  private Base64Writer writer = new Base64Writer(line);

  public byte[] encode(HttpRequestRecord record) throws IOException {
    line.reset();
    writer.writeFields(record);
    byte[] bytes = line.toByteArray();
    if (bytes.length > KEPT_BYTES) {
      line = new ByteArrayOutputStream();
      writer = new Base64Writer(line);
    }
    return bytes;
  }

  /**
   * Has the JVM compile the encoding of bodies, in about a tenth of a second. Once an application
   * is under load, that would wait for seconds behind the application's own code.
   */
  public static void warmUp() throws IOException {
    HttpRequestRecord record =
        HttpRequestRecord.builder()
            .id("")
            .timestamp(Instant.EPOCH)
            .method("POST")
            .uri("/")
            .payload(Payload.adopt(new byte[32 << 10]))
            .build();
    Base64Writer discarding = new Base64Writer(OutputStream.nullOutputStream());
    for (int i = 0; i < 1000; i++) {
      discarding.write(record);
    }
  }

  /** Says what is wrong by an IllegalArgumentException. */
  public static HttpRequestRecord decode(byte[] bytes, int maxHeadBytes) {
    int end = bytes.length;
    while (end > 0 && (bytes[end - 1] == '\n' || bytes[end - 1] == '\r')) {
      end--;
    }
    try {
      return Base64Reader.parse(LineColumns.split(bytes, 0, end), maxHeadBytes);
    } catch (MalformedLineException malformed) {
      throw new IllegalArgumentException(Text.cause(malformed), malformed);
    }
  }

  /** Whether these bytes start like such a line. */
  public static boolean recognizes(byte[] bytes) {
    return new Base64Format().recognizes(bytes);
  }
}
