package dev.hrrs.records.internal.base64;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.LineScanner;
import dev.hrrs.streams.spi.TimestampLookahead;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** Reads a record from each line, and reports the lines that hold none. */
public final class Base64Reader implements HttpRequestRecordReader, TimestampLookahead.Skimmable {
  private static final int SPREADSHEET_CELL_LIMIT = 32_767;
  private static final long HEAP_OVERHEAD = 600;

  private final LineScanner lines;
  private final int maxHeadBytes;

  public Base64Reader(LineScanner lines, int maxHeadBytes) {
    this.lines = lines;
    this.maxHeadBytes = maxHeadBytes;
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    while (lines.next()) {
      try {
        return parse(LineColumns.split(lines.buffer(), lines.start(), lines.end()), maxHeadBytes);
      } catch (MalformedLineException malformed) {
        lines.skip(malformed.reason(), Text.cause(malformed));
      }
    }
    return null;
  }

  /** The time is the column's, which is short of the record's by less than a millisecond. */
  @Override
  public TimestampLookahead.@Nullable Glance skim() throws IOException {
    while (lines.next()) {
      try {
        return new TimestampLookahead.Glance(
            TimeColumn.parse(LineColumns.time(lines.buffer(), lines.start(), lines.end())),
            HEAP_OVERHEAD + lines.end() - lines.start());
      } catch (MalformedLineException malformed) {
        lines.skip(malformed.reason(), Text.cause(malformed));
      }
    }
    return null;
  }

  public static HttpRequestRecord parse(LineColumns columns, int maxHeadBytes)
      throws MalformedLineException {
    Instant time = TimeColumn.parse(columns.time());
    HttpRequestRecord.Builder record =
        HttpRequestRecord.builder()
            .id(columns.id())
            .timestamp(time)
            .group(columns.group())
            .method(columns.method());
    new BlobDecoder(decode(columns.blob()), maxHeadBytes).decodeInto(record, time);
    try {
      return record.build();
    } catch (IllegalArgumentException invalid) {
      throw new MalformedLineException(Text.cause(invalid));
    }
  }

  private static ByteBuffer decode(ByteBuffer text) throws MalformedLineException {
    if (text.remaining() == SPREADSHEET_CELL_LIMIT) {
      throw new MalformedLineException(
          "the record is cut at 32,767 characters, as a spreadsheet cuts a cell; use the file as it"
              + " was recorded");
    }
    // A torn line may end in a lone digit, or half its padding. The blob then says what is missing.
    if (text.remaining() % 4 == 1
        || (text.remaining() % 4 == 3 && text.get(text.limit() - 1) == '=')) {
      text.limit(text.limit() - 1);
    }
    try {
      return Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException notBase64) {
      throw new MalformedLineException(
          "the fifth field is not Base64 (" + Text.cause(notBase64) + ")");
    }
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
