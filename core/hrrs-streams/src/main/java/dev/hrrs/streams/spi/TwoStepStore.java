package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import java.io.IOException;
import java.net.URI;
import java.util.Map;

/**
 * A store that first reads its location and flags, and then opens it. The first step alone is its
 * check.
 */
public abstract class TwoStepStore implements CheckedStore {
  /** The second step. */
  @FunctionalInterface
  public interface Opening<T> {
    T open() throws IOException;
  }

  private final String scheme;

  protected TwoStepStore(String scheme) {
    this.scheme = scheme;
  }

  /** Contacts nothing. */
  protected abstract Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options)
      throws IOException;

  /** Contacts nothing. */
  protected abstract Opening<HttpRequestRecordWriter> writer(
      URI location, Map<String, String> settings) throws IOException;

  @Override
  public final String scheme() {
    return scheme;
  }

  @Override
  public final void checkInput(URI location, Map<String, String> settings) throws IOException {
    reader(location, ReadOptions.DEFAULTS.withSettings(settings));
  }

  @Override
  public final void checkOutput(URI location, Map<String, String> settings) throws IOException {
    writer(location, settings);
  }

  @Override
  public final HttpRequestRecordReader openReader(URI location, ReadOptions options)
      throws IOException {
    return reader(location, options).open();
  }

  @Override
  public final HttpRequestRecordWriter openWriter(URI location, Map<String, String> settings)
      throws IOException {
    return writer(location, settings).open();
  }
}
