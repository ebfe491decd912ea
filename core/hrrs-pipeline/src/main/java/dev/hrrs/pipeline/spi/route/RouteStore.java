package dev.hrrs.pipeline.spi.route;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Receipt;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** {@code route://NAME}: into another route of this process. */
public final class RouteStore extends TwoStepStore {
  private static final long CLOSE_NANOS = TimeUnit.SECONDS.toNanos(10);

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
          private Receipt last = Receipt.NONE;

          @Override
          public void write(HttpRequestRecord record) throws IOException {
            channel.deliver(record);
            last = record.receipt();
          }

          @Override
          public void flush() {}

          /**
           * The sender's inputs close next, and with them the way for replies and acknowledgements.
           */
          @Override
          public void close() {
            for (long start = System.nanoTime();
                last.isPending() && channel.isRead() && System.nanoTime() - start < CLOSE_NANOS; ) {
              LockSupport.parkNanos(1_000_000);
            }
          }
        };
  }
}
