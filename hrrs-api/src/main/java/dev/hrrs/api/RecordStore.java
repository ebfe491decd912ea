package dev.hrrs.api;

import java.io.IOException;
import java.net.URI;

/** Opens the locations of one URI scheme. Found through {@link java.util.ServiceLoader}. */
public interface RecordStore {
  /** The scheme in lower case, such as {@code tcp} for {@code tcp://host:port}. */
  String scheme();

  HttpRequestRecordReader openReader(URI location, ReadOptions options) throws IOException;

  HttpRequestRecordWriter openWriter(URI location) throws IOException;
}
