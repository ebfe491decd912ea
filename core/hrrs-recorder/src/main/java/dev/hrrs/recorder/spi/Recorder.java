package dev.hrrs.recorder.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.spi.Text;
import dev.hrrs.recorder.internal.CountedOutput;
import dev.hrrs.recorder.internal.RecordWriterThread;
import dev.hrrs.records.Records;
import dev.hrrs.records.WriteOptions;
import dev.hrrs.records.spi.OutputProbe;
import dev.hrrs.records.spi.RecordOutputs;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.LruMap;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Takes the requests that a framework's filter has copied, and writes them through the rules to the
 * output, on a thread of its own.
 */
public final class Recorder {
  /** Users set their log levels by this name. */
  public static final String LOGGER = "dev.hrrs.servlet.HrrsFilter";

  /** A client can hold its answer a moment before the filter is done with the request. */
  private static final Duration STRAGGLER_WAIT = Duration.ofMillis(200);

  private static final Duration OUTPUT_WAIT = Duration.ofSeconds(5);

  /** Changes a record just before it is redacted and written, or drops it with null. */
  @FunctionalInterface
  public interface RecordHook {
    @Nullable HttpRequestRecord apply(HttpRequestRecord record);
  }

  private final RecorderSettings settings;
  private final RecordHook hook;
  private final MemoryPool memory;
  private final RecordWriterThread writerThread;
  private final RecordingMarker marker;
  private final RecordTransformer learner;

  /**
   * The latest requests whose id the hook has changed, or that it has dropped, for their calls to
   * follow.
   */
  private final Map<String, String> renamed = new LruMap<>(10_000);

  private final AtomicLong inFlight = new AtomicLong();

  /** {@code writer} is null unless it takes the place of the output in the settings. */
  public Recorder(
      RecorderSettings settings,
      @Nullable HttpRequestRecordWriter writer,
      RecordingSwitch power,
      RecorderCounters counters,
      RecordHook hook) {
    this.settings = settings;
    this.hook = hook;
    this.learner = settings.rules().forkLearning();
    this.memory = new MemoryPool(settings.maxMemory());
    this.writerThread =
        new RecordWriterThread(
            new CountedOutput(open(settings, writer), counters),
            this::applyRules,
            counters,
            memory,
            settings.flushInterval());
    this.marker = new RecordingMarker(settings, power, this::flush);
  }

  private static HttpRequestRecordWriter open(
      RecorderSettings settings, @Nullable HttpRequestRecordWriter given) {
    String output = settings.output();
    if (output == null) {
      if (given == null && settings.stubs() != null && !settings.enabled()) {
        return new NoOutput();
      }
      if (given == null) {
        throw RecorderSettings.missingOutput();
      }
      return given;
    }
    if (given != null) {
      throw RecorderSettings.invalid(
          "output", "the builder was also given a writer; use one of the two");
    }
    HttpRequestRecordWriter writer;
    try {
      writer = Records.write(output, writeOptions(settings));
    } catch (IOException | IllegalArgumentException unusable) {
      throw RecorderSettings.invalid("output", Text.cause(unusable));
    }
    try {
      OutputProbe.check(output, writeOptions(settings));
    } catch (IOException unfit) {
      // The cause may be removed while the application runs, so it doesn't stop the start-up.
      LoggerFactory.getLogger(LOGGER)
          .error("hrrs: nothing can be recorded for now: {}", Text.cause(unfit));
    }
    return writer;
  }

  private static WriteOptions writeOptions(RecorderSettings settings) {
    return WriteOptions.DEFAULTS
        .withAppend(true)
        .withRotation(settings.rotation())
        .withSettings(settings.forStore());
  }

  /** Throws what the constructor would of a path or a missing store, and opens nothing. */
  public static void checkOutput(RecorderSettings settings) {
    String output = settings.output();
    try {
      Location location = output == null ? null : Location.parse(output);
      if (location instanceof Location.Local local) {
        RecordOutputs.requireUsable(local, writeOptions(settings));
      } else if (location instanceof Location.Store store) {
        store.provider();
      }
    } catch (IOException | IllegalArgumentException unusable) {
      throw RecorderSettings.invalid("output", Text.cause(unusable));
    }
  }

  /** Redaction comes after the hook, so that nothing which the hook adds gets past it. */
  private @Nullable HttpRequestRecord applyRules(HttpRequestRecord record)
      throws RecordRejectedException {
    String parent =
        record.parent() == null ? null : renamed.getOrDefault(record.parent(), record.parent());
    HttpRequestRecord selected = settings.rules().selectAndRewrite(record);
    HttpRequestRecord kept =
        selected == null || "".equals(parent)
            ? null
            : hook.apply(
                Objects.equals(parent, record.parent())
                    ? selected
                    : selected.toBuilder().parent(parent).build());
    if (settings.outgoing() && (kept == null || !kept.id().equals(record.id()))) {
      renamed.put(record.id(), kept == null ? "" : kept.id());
    }
    return kept == null ? null : settings.rules().redactAndSet(kept);
  }

  /**
   * On the recorder's thread: a request is written before its calls, and may show a secret that
   * only they give a name.
   */
  void learnSecrets(QueuedRequest.Parts call) {
    try {
      if (settings.rules().redacts()) {
        learner.transform(call.toRecord());
      }
    } catch (IOException tooSlow) {
      // The call itself is rejected for that, and counted.
    }
  }

  /** Stands in where only stubs are wanted. */
  private static final class NoOutput implements HttpRequestRecordWriter {
    @Override
    public void write(HttpRequestRecord record) throws IOException {
      throw new IOException("the setting 'output' is missing");
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
  }

  /** Where a filter copies bodies to. */
  public MemoryPool memory() {
    return memory;
  }

  public RecordingMarker marker() {
    return marker;
  }

  public long bodiesRemoved() {
    return settings.rules().removedBodies().values().stream().mapToLong(Long::longValue).sum();
  }

  /** A request is being copied. A flush waits briefly for those. */
  public void requestEntered() {
    inFlight.incrementAndGet();
  }

  public void requestLeft() {
    inFlight.decrementAndGet();
  }

  /**
   * Queues a finished request. One that {@code awaitsErrorPage} can be claimed back for a moment.
   */
  public QueuedRequest submit(QueuedRequest.Parts request, boolean awaitsErrorPage) {
    return writerThread.submit(request, awaitsErrorPage);
  }

  public boolean flush() {
    long deadline = System.nanoTime() + STRAGGLER_WAIT.toNanos();
    while (inFlight.get() > 0 && deadline - System.nanoTime() > 0) {
      LockSupport.parkNanos(1_000_000);
    }
    return writerThread.flush(OUTPUT_WAIT);
  }

  public void close() {
    writerThread.close(OUTPUT_WAIT, this::releasePipe);
    marker.close();
  }

  /**
   * Opening a pipe that has no reader ignores interrupts. A reader, however brief, ends the wait.
   */
  private void releasePipe() throws IOException {
    String output = settings.output();
    if (output != null
        && Location.parse(output) instanceof Location.Local local
        && local.isStream()) {
      new RandomAccessFile(local.path().toFile(), "rw").close();
    }
  }
}
