package dev.hrrs.records.spi;

import dev.hrrs.api.HttpRequestRecordWriter;
import java.io.IOException;

/** The writer of one file, which can tell when it is time for the next. */
public interface SizedWriter extends HttpRequestRecordWriter {
  /** Whether the file has grown to this size. */
  boolean hasReached(long bytes) throws IOException;
}
