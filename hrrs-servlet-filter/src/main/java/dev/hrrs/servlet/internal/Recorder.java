package dev.hrrs.servlet.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.internal.Text;
import dev.hrrs.records.Records;
import dev.hrrs.records.WriteOptions;
import dev.hrrs.records.internal.Location;
import dev.hrrs.records.internal.write.OutputProbe;
import dev.hrrs.records.internal.write.Outputs;
import dev.hrrs.servlet.internal.capture.Capture;
import dev.hrrs.servlet.internal.capture.Exchange;
import dev.hrrs.servlet.internal.pipeline.CountedOutput;
import dev.hrrs.servlet.internal.pipeline.Counters;
import dev.hrrs.servlet.internal.pipeline.Counters.Loss;
import dev.hrrs.servlet.internal.pipeline.MemoryPool;
import dev.hrrs.servlet.internal.pipeline.Pump;
import dev.hrrs.servlet.internal.pipeline.Ticket;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Chooses the requests to capture, and passes the finished ones to the writing thread. */
public final class Recorder {
  /** A client can hold its answer a moment before the filter is done with the request. */
  private static final Duration STRAGGLER_WAIT = Duration.ofMillis(200);

  private static final Duration OUTPUT_WAIT = Duration.ofSeconds(5);

  private final Settings settings;
  private final PowerSwitch power;
  private final Counters counters;
  private final Hooks hooks;
  private final MemoryPool memory;
  private final Pump pump;
  private final Naming naming;
  private final AtomicLong inFlight = new AtomicLong();
  private volatile List<String> controlMappings = List.of();

  public Recorder(
      Settings settings,
      @Nullable HttpRequestRecordWriter writer,
      PowerSwitch power,
      Counters counters,
      Hooks hooks) {
    this.settings = settings;
    this.power = power;
    this.counters = counters;
    this.hooks = hooks;
    this.memory = new MemoryPool(settings.maxMemory());
    this.pump =
        new Pump(
            new CountedOutput(open(settings, writer), counters),
            this::filter,
            counters,
            memory,
            settings.flushInterval());
    this.naming = new Naming(settings, power, this::flush);
  }

  private static HttpRequestRecordWriter open(
      Settings settings, @Nullable HttpRequestRecordWriter given) {
    String output = settings.output();
    if (output == null) {
      if (given == null) {
        throw Settings.missingOutput();
      }
      return given;
    }
    if (given != null) {
      throw Settings.invalid("output", "the builder was also given a writer; use one of the two");
    }
    HttpRequestRecordWriter writer;
    try {
      writer = Records.write(output, writeOptions(settings));
    } catch (IOException | IllegalArgumentException unusable) {
      throw Settings.invalid("output", Text.cause(unusable));
    }
    try {
      OutputProbe.check(output, writeOptions(settings));
    } catch (IOException unfit) {
      // The cause may be removed while the application runs, so it doesn't stop the start-up.
      LoggerFactory.getLogger(Recorder.class)
          .error("hrrs: nothing can be recorded for now: {}", Text.cause(unfit));
    }
    return writer;
  }

  private static WriteOptions writeOptions(Settings settings) {
    return WriteOptions.DEFAULTS
        .withAppend(true)
        .withRotation(settings.rotation())
        .withSettings(settings.forStore());
  }

  /** Throws what the constructor would of a path or a missing store, and opens nothing. */
  public static void checkOutput(Settings settings) {
    String output = settings.output();
    try {
      Location location = output == null ? null : Location.parse(output);
      if (location instanceof Location.Local local) {
        Outputs.requireUsable(local, writeOptions(settings));
      } else if (location instanceof Location.Store store) {
        store.provider();
      }
    } catch (IOException | IllegalArgumentException unusable) {
      throw Settings.invalid("output", Text.cause(unusable));
    }
  }

  /** Redaction comes after the hook, so that nothing which the hook adds gets past it. */
  private @Nullable HttpRequestRecord filter(HttpRequestRecord record)
      throws RecordRejectedException {
    HttpRequestRecord selected = settings.rules().selectAndRewrite(record);
    HttpRequestRecord kept = selected == null ? null : hooks.filter(selected);
    return kept == null ? null : settings.rules().redactAndSet(kept);
  }

  public long bodiesRemoved() {
    return settings.rules().removedBodies().values().stream().mapToLong(Long::longValue).sum();
  }

  public void neverRecord(List<String> servletMappings) {
    controlMappings =
        servletMappings.stream().map(mapping -> mapping.replaceFirst("/\\*$", "")).toList();
  }

  public void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    Exchange exchange =
        request.getDispatcherType() == DispatcherType.REQUEST
            ? begin(request, response)
            : Exchange.resume(request);
    if (exchange == null) {
      chain.doFilter(request, response);
    } else {
      exchange.dispatch(request, response, chain);
    }
  }

  private @Nullable Exchange begin(HttpServletRequest request, HttpServletResponse response) {
    PowerSwitch.Recording recording = power.current();
    if (recording == null) {
      return null;
    }
    Loss blame = Loss.INTERNAL;
    try {
      if (controlMappings.contains(request.getServletPath())) {
        return null;
      }
      boolean admitted = settings.selection().admits(request, recording.sample());
      blame = Loss.HOOK;
      if (!admitted || !hooks.isRecordable(request)) {
        counters.countFiltered();
        return null;
      }
      String id = requireNonNull(hooks.id(request), "createRequestId returned null");
      int maxPayloadBytes = Math.max(0, hooks.maxPayloadBytes());
      blame = Loss.INTERNAL;
      Capture capture = new Capture(id, request, memory, maxPayloadBytes, settings.responses());
      if (!capture.reserveHead()) {
        counters.countLost(Loss.MEMORY, 1, null);
        return null;
      }
      inFlight.incrementAndGet();
      return new Exchange(capture, request, response, new Outcome(recording));
    } catch (Throwable failure) {
      counters.countLost(blame, 1, failure);
      return null;
    }
  }

  public boolean flush() {
    long deadline = System.nanoTime() + STRAGGLER_WAIT.toNanos();
    while (inFlight.get() > 0 && deadline - System.nanoTime() > 0) {
      LockSupport.parkNanos(1_000_000);
    }
    return pump.flush(OUTPUT_WAIT);
  }

  public Naming naming() {
    return naming;
  }

  public long memoryInUse() {
    return memory.inUse();
  }

  public void close() {
    pump.close(OUTPUT_WAIT, this::releasePipe);
    naming.close();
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

  private final class Outcome implements Exchange.Owner {
    private final PowerSwitch.Recording recording;
    private boolean hasPlace;

    Outcome(PowerSwitch.Recording recording) {
      this.recording = recording;
    }

    @Override
    public @Nullable String group(HttpServletRequest request) {
      try {
        return requireNonNull(hooks.group(request), "createRequestGroupName returned null");
      } catch (Throwable failure) {
        counters.countLost(Loss.HOOK, 1, failure);
        return null;
      }
    }

    @Override
    public @Nullable Ticket finished(Capture capture, boolean awaitsErrorPage) {
      if (!settings.selection().keeps(capture.status(), capture.nanos())) {
        counters.countFiltered();
      } else if (capture.ranOutOfMemory()) {
        counters.countLost(Loss.MEMORY, 1, null);
      } else if (hasPlace || recording.takePlace()) {
        hasPlace = true;
        return pump.submit(capture, awaitsErrorPage);
      } else {
        counters.countFiltered();
      }
      capture.release();
      return null;
    }

    @Override
    public void failed(Throwable cause) {
      counters.countLost(Loss.INTERNAL, 1, cause);
    }

    @Override
    public void resumed() {
      counters.countQueued(-1);
      inFlight.incrementAndGet();
    }

    @Override
    public void left() {
      inFlight.decrementAndGet();
    }
  }
}
