package dev.hrrs.api;

import java.io.Closeable;
import java.io.Flushable;
import java.io.IOException;

/** A destination of records, for one thread. A record is safe once a flush or close returns. */
public interface HttpRequestRecordWriter extends Closeable, Flushable {
  /**
   * Takes one record.
   *
   * @throws RecordRejectedException if this record cannot be stored, but others can
   * @throws IOException if the output failed. The filter goes on calling, so a writer should try to
   *     recover. Every record since the last flush counts as lost, unless the exception is a {@link
   *     RecordsLostException}.
   */
  void write(HttpRequestRecord record) throws IOException;

  /** Closes after a failure, and takes back what was written where the store can. */
  default void abort() throws IOException {
    close();
  }
}
