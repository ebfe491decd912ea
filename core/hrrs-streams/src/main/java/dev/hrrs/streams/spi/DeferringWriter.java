package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecordWriter;
import java.io.IOException;

/**
 * A writer whose store takes only whole objects, so that a flush may leave the latest records
 * unsafe.
 */
public interface DeferringWriter extends HttpRequestRecordWriter {
  /** How many of the latest records the store has not confirmed. */
  long unconfirmed();

  /** Makes all records safe now, at the price of a small object. */
  void confirm() throws IOException;
}
