package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordsLostException;
import java.io.IOException;

/** A writer that learns only after {@code write} has returned that its store refuses a record. */
public interface RefusingWriter extends HttpRequestRecordWriter {
  /** Called on the thread that writes. It throws to stop the run. */
  @FunctionalInterface
  interface RefusalListener {
    void refused(HttpRequestRecord record, String reason, String detail) throws IOException;
  }

  /**
   * Without a listener, the next flush throws a {@link RecordsLostException} that names the
   * refusals.
   */
  void onRefusal(RefusalListener listener);
}
