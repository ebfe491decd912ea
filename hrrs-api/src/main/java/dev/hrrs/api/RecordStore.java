package dev.hrrs.api;

import java.io.IOException;
import java.net.URI;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Opens the locations of one URI scheme. Found through {@link java.util.ServiceLoader}. */
public interface RecordStore {
  /** The scheme in lower case, such as {@code tcp} for {@code tcp://host:port}. */
  String scheme();

  HttpRequestRecordReader openReader(URI location, ReadOptions options) throws IOException;

  /** {@code settings} are as in {@link ReadOptions#settings}, such as {@code session-key}. */
  HttpRequestRecordWriter openWriter(URI location, Map<String, String> settings) throws IOException;

  /** Whether reading this location ends by itself, and can be done again, as with a file. */
  default boolean isRepeatable(URI location, Map<String, String> settings) {
    return false;
  }

  /** Null if the store cannot name recordings. Nothing is contacted until the result is used. */
  default @Nullable NamedRecordings recordings(URI location, Map<String, String> settings)
      throws IOException {
    return null;
  }
}
