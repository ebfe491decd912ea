package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.net.URI;
import java.util.Map;

/**
 * {@code http://} and {@code https://} as outputs: a request is sent as it is, below the location's
 * path, and a message is posted to it.
 */
public abstract class HttpStore extends TwoStepStore {
  /** Without TLS. */
  public static final class Plain extends HttpStore {
    /** For {@link java.util.ServiceLoader}. */
    public Plain() {
      super("http");
    }
  }

  /** With TLS. */
  public static final class Secure extends HttpStore {
    /** For {@link java.util.ServiceLoader}. */
    public Secure() {
      super("https");
    }
  }

  private HttpStore(String scheme) {
    super(scheme);
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options) {
    throw new IllegalArgumentException(
        scheme() + ":// can only be written; to take requests, read mirror://HOST:PORT");
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings)
      throws IOException {
    WebAddress address = WebAddress.of(location, settings);
    return () -> new HttpWriter(address, settings);
  }
}
