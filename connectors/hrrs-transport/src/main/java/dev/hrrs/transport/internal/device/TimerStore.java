package dev.hrrs.transport.internal.device;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.RecordQueue;
import dev.hrrs.streams.spi.RecordStamper;
import dev.hrrs.streams.spi.Threads;
import dev.hrrs.streams.spi.TwoStepStore;
import dev.hrrs.streams.spi.Units;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * {@code timer://?every=1s}: an empty record at the start, and then each time. With {@code
 * get=PATH} it is an HTTP request.
 */
public final class TimerStore extends TwoStepStore {
  /** Ticks that wait would come in a burst later, so there is room for only a few. */
  private static final long QUEUE_BYTES = 2 << 10;

  /** For {@link java.util.ServiceLoader}. */
  public TimerStore() {
    super("timer");
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the executor ends.
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options) {
    Map<String, String> given = new Location.Store(location).parameters("every", "get");
    String every = given.get("every");
    String path = given.get("get");
    if (path != null && !path.startsWith("/")) {
      throw new IllegalArgumentException("timer:// takes a path to get, as in get=/health");
    }
    if (every == null || location.getAuthority() != null) {
      throw new IllegalArgumentException("give the timer its period, as in timer://?every=1s");
    }
    long nanos =
        new StoreAddress(location, Map.of(), List.of("every", "get"))
            .value("every", Duration.ZERO, Units::positiveDuration)
            .toNanos();
    return () -> {
      RecordStamper stamper = new RecordStamper();
      AtomicLong ticks = new AtomicLong();
      ScheduledExecutorService clock =
          Executors.newSingleThreadScheduledExecutor(Threads.named("hrrs-timer"));
      RecordQueue queue = new RecordQueue("timer://", options, QUEUE_BYTES);
      // Each is a connection of its own, so that a poll outlasts a restart of its device.
      Runnable tick =
          () ->
              queue.offer(
                  path != null
                      ? stamper
                          .next()
                          .method("GET")
                          .uri(path)
                          .group(HttpSyntax.defaultGroup(path))
                          .headers(Headers.of("Host", "localhost"))
                          .build()
                      : Messages.asLast(
                          stamper
                              .nextRaw("tcp")
                              .client(Messages.TIMER)
                              .connection(stamper.connection(ticks.incrementAndGet()))
                              .build()));
      return queue
          .starting(() -> clock.scheduleAtFixedRate(tick, 0, nanos, TimeUnit.NANOSECONDS))
          .closing(clock::shutdownNow);
    };
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings) {
    throw new IllegalArgumentException("timer:// can only be read");
  }
}
