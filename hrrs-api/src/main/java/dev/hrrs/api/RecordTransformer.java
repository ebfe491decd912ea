package dev.hrrs.api;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** Turns each record into those that take its place. */
@FunctionalInterface
public interface RecordTransformer extends Closeable {
  /**
   * Returns no records to filter this one out. A {@link RecordRejectedException} skips it, and any
   * other exception ends the run.
   */
  List<HttpRequestRecord> transform(HttpRequestRecord record) throws IOException;

  @Override
  default void close() throws IOException {}

  /** Whether it would filter out every further record, so that reading can end. */
  default boolean isFinished() {
    return false;
  }
}
