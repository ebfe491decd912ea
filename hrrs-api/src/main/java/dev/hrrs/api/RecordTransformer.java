package dev.hrrs.api;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** Turns each record into those that take its place. */
@FunctionalInterface
public interface RecordTransformer extends Closeable {
  /** Returns no records to filter this one out. An exception ends the run. */
  List<HttpRequestRecord> transform(HttpRequestRecord record) throws IOException;

  @Override
  default void close() throws IOException {}
}
