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

  /**
   * Whether an output must keep each of these records as it comes, since they cannot be had again.
   * If not, an output file appears only when the run ends, and a failed run leaves none; so a store
   * that attaches receipts must answer true.
   */
  default boolean needsAppending(URI location, Map<String, String> settings) {
    return !isRepeatable(location, settings);
  }

  /**
   * For a flag that only some stores understand, such as {@code follow}: what it needs, as in "a
   * topic to read". Null if this store does not understand it.
   */
  default @Nullable String inputNeededBy(String setting) {
    return null;
  }

  /** Null if the store cannot name recordings. Nothing is contacted until the result is used. */
  default @Nullable NamedRecordings recordings(URI location, Map<String, String> settings)
      throws IOException {
    return null;
  }
}
