package dev.hrrs.interop.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.internal.Text;
import dev.hrrs.records.internal.LineScanner;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Reads a record from each line, and reports the lines that hold none. */
final class LineRecords implements HttpRequestRecordReader {
  /** Says what is wrong with a line by an IllegalArgumentException. */
  @FunctionalInterface
  interface Parser {
    HttpRequestRecord parse(byte[] bytes, int from, int to, long number) throws IOException;
  }

  private final LineScanner lines;
  private final ReadOptions options;
  private final Parser parser;
  private long number;

  LineRecords(InputStream in, String source, ReadOptions options, Parser parser) {
    this.lines = new LineScanner(in, source, options);
    this.options = options;
    this.parser = parser;
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    while (lines.next()) {
      HttpRequestRecord record;
      try {
        record = parser.parse(lines.buffer(), lines.start(), lines.end(), ++number);
      } catch (JsonProcessingException invalid) {
        lines.skip(
            Skip.DAMAGED,
            "the line is cut short or is not JSON; write one object to a line, as jq -c does");
        continue;
      } catch (IllegalArgumentException | CharConversionException invalid) {
        lines.skip(Skip.DAMAGED, Text.cause(invalid));
        continue;
      } catch (OutOfMemoryError exhausted) {
        throw new IOException(lines.place() + ": " + Text.cause(exhausted), exhausted);
      }
      String excess = HeadLimit.excess(record, options);
      if (excess == null) {
        return record;
      }
      lines.skip(Skip.TOO_LARGE, excess);
    }
    return null;
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
