package dev.hrrs.pipeline.spi.route;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** {@code route://NAME}: into another route of this process. */
public final class RouteStore extends TwoStepStore {
  static final Map<String, RouteChannel> CHANNELS = new ConcurrentHashMap<>();

  /** For {@link java.util.ServiceLoader}. */
  public RouteStore() {
    super("route");
  }

  private static String nameOf(URI location, Map<String, String> settings) {
    if (!settings.containsKey("route")) {
      throw new IllegalArgumentException(
          "route:// leads into another route of a routes file, and so needs hrrs run");
    }
    return requireNonNullElse(location.getAuthority(), "");
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options) {
    String name = nameOf(location, options.settings());
    return () -> requireNonNull(CHANNELS.get(name)).open(options);
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings) {
    String name = nameOf(location, settings);
    return () ->
        new HttpRequestRecordWriter() {
          private final RouteChannel channel = requireNonNull(CHANNELS.get(name));

          @Override
          public void write(HttpRequestRecord record) throws IOException {
            channel.deliver(record);
          }

          @Override
          public void flush() {}

          @Override
          public void close() {}
        };
  }
}
