package dev.hrrs.api;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A stream of records, for one thread. A store needs only {@link #read} and {@link #close}. */
public interface HttpRequestRecordReader extends Closeable {
  /** The next record, or null at the end. */
  @Nullable HttpRequestRecord read() throws IOException;

  /**
   * Waits until {@link #read} would return at once, or the time is up, and says which. It lets a
   * consumer of a quiet, live input flush its output and notice a request to stop.
   */
  default boolean awaitNext(Duration timeout) throws IOException {
    return true;
  }

  /** How many entries of the input gave no record so far, by reason. */
  default Map<String, Long> skipped() {
    return Map.of();
  }

  /** How many records were left out on purpose so far, as by a rule. */
  default long filtered() {
    return 0;
  }

  /** How many more records it has given than its input held, as when a script makes two of one. */
  default long added() {
    return 0;
  }

  /** A reader of records that are already in memory. */
  static HttpRequestRecordReader of(Iterable<HttpRequestRecord> records) {
    Iterator<HttpRequestRecord> remaining = records.iterator();
    return new HttpRequestRecordReader() {
      @Override
      public @Nullable HttpRequestRecord read() {
        return remaining.hasNext() ? remaining.next() : null;
      }

      @Override
      public void close() {}
    };
  }
}
