package dev.hrrs.recorder.spi;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.NamedRecordings;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.Records;
import dev.hrrs.streams.spi.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Marks where a named recording starts, and, once its records are out, where it stops, however it
 * came to.
 */
public final class RecordingMarker {
  private static final Logger LOG = LoggerFactory.getLogger(Recorder.LOGGER);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration RETRY = Duration.ofSeconds(5);
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final RecorderSettings settings;
  private final RecordingSwitch power;
  private final BooleanSupplier flush;
  private final Map<String, Thread> watchers = new ConcurrentHashMap<>();
  private @Nullable NamedRecordings store;
  private volatile boolean closing;

  public RecordingMarker(RecorderSettings settings, RecordingSwitch power, BooleanSupplier flush) {
    this.settings = settings;
    this.power = power;
    this.flush = flush;
  }

  private synchronized NamedRecordings store() throws IOException {
    if (store == null) {
      store = Records.recordings(requireNonNullElse(settings.output(), "-"), settings.forStore());
    }
    return store;
  }

  /** Nothing is switched on unless the start has been stored. */
  public void start(String name, Runnable switchOn) throws IOException {
    if (watchers.containsKey(name) && !name.equals(power.name())) {
      throw new IOException(
          "the recording " + Text.quote(name) + " has ended; choose another name");
    }
    // What an earlier recording has left in the queue is no part of this one.
    boolean unusedOutcome = flush.getAsBoolean();
    store().start(name);
    switchOn.run();
    watchers.computeIfAbsent(name, unused -> Threads.start("hrrs-recording", () -> watch(name)));
  }

  private void watch(String name) {
    try {
      while (!closing && name.equals(power.name())) {
        Thread.sleep(POLL.toMillis());
      }
      while (!markStop(name) && !closing) {
        Thread.sleep(RETRY.toMillis());
      }
    } catch (InterruptedException givenUp) {
      LOG.warn("hrrs: the recording {} is left open; end it with 'hrrs recording stop'", name);
    } finally {
      watchers.remove(name);
    }
  }

  private boolean markStop(String name) {
    try {
      if (!closing && !flush.getAsBoolean()) {
        return false;
      }
      store().stop(name);
      return true;
    } catch (IOException | RuntimeException failure) {
      LOG.warn(
          "hrrs: the end of the recording {} is not stored yet: {}", name, Text.cause(failure));
      return false;
    }
  }

  /**
   * Waits some seconds for the recordings that are over to be marked so. A name that this node has
   * no part in is ended for all.
   */
  public void awaitStops(@Nullable String name) throws IOException {
    watchers.values().forEach(watcher -> Threads.join(watcher, PATIENCE));
    if (!watchers.isEmpty()) {
      throw new IOException("recording is off, but its end is not stored yet; that is tried again");
    }
    if (name != null) {
      store().stop(name);
    }
  }

  /** After the last record has been written. */
  public void close() {
    closing = true;
    for (Thread watcher : List.copyOf(watchers.values())) {
      Threads.join(watcher, RETRY);
      watcher.interrupt();
      Threads.join(watcher, RETRY);
    }
  }
}
