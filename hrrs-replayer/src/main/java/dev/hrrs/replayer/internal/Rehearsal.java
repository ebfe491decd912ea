package dev.hrrs.replayer.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.replayer.internal.schedule.LoadProfile;
import dev.hrrs.replayer.internal.schedule.Pace;
import dev.hrrs.streams.spi.HeapEstimate;
import dev.hrrs.streams.spi.HoldingReader;
import dev.hrrs.streams.spi.Messages;
import java.io.IOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Replays a run's first records to a stub of our own, until the JVM has compiled what that takes. A
 * cold JVM falls seconds behind a fast schedule, and that would be reported as the target's
 * latency.
 */
final class Rehearsal {

  /** Below this many requests a second, a cold JVM keeps up. */
  private static final double LEAST_RATE = 2000;

  /** A shorter run is over before a rehearsal would be. */
  private static final Duration SHORTEST_RUN = Duration.ofSeconds(2);

  private static final int RECORDS = 5000;
  private static final long BYTES = 8 << 20;
  private static final double HIGHEST_RATE = 50_000;
  private static final Duration ROUND = Duration.ofMillis(500);
  private static final Duration LONGEST = Duration.ofSeconds(8);

  /** Connections to the target are opened in the last two seconds before a start time. */
  private static final Duration BEFORE_START = Duration.ofSeconds(3);

  private static volatile boolean jvmIsWarm;

  private final ReplayPlan plan;

  /** Read for the rehearsal, and not yet given to the run. Their receipts are held. */
  private final Deque<HttpRequestRecord> first = new ArrayDeque<>();

  Rehearsal(ReplayPlan plan) {
    this.plan = plan;
  }

  /** The next of the records that it has read, or null once the run has them all. */
  @Nullable HttpRequestRecord takeRecord() {
    return first.poll();
  }

  /** Does nothing unless the run is long and fast. */
  void hold(HttpRequestRecordReader input, BooleanSupplier stopped) throws IOException {
    LoadProfile load = plan.load();
    if (jvmIsWarm
        || plan.protocol() != null
        || (load.duration() != null && load.duration().compareTo(SHORTEST_RUN) < 0)
        || !readFirst(input, stopped)) {
      return;
    }
    Instant end = Instant.now().plus(LONGEST);
    if (load.startAt() != null && load.startAt().minus(BEFORE_START).isBefore(end)) {
      end = load.startAt().minus(BEFORE_START);
    }
    try {
      rehearse(end, stopped);
    } catch (IOException unavailable) {
      LoggerFactory.getLogger(Rehearsal.class).debug("the run starts cold", unavailable);
    }
  }

  /** Returns whether they are the start of a long, fast run. */
  private boolean readFirst(HttpRequestRecordReader input, BooleanSupplier stopped)
      throws IOException {
    long bytes = 0;
    while (first.size() < RECORDS && bytes < BYTES) {
      if (rateOf(RECORDS) < LEAST_RATE
          || stopped.getAsBoolean()
          || !input.awaitNext(Duration.ZERO)) {
        return false;
      }
      HttpRequestRecord record = HoldingReader.take(input);
      if (record == null) {
        return plan.load().loop()
            && first.size() > 0
            && !Double.isInfinite(rateOf(first.size()))
            && rateOf(first.size()) >= LEAST_RATE;
      }
      first.add(record);
      // The stub speaks only HTTP.
      if (Messages.connectionKey(record) != null) {
        return false;
      }
      bytes += HeapEstimate.of(record);
    }
    return rateOf(first.size()) >= LEAST_RATE;
  }

  /** If there were this many records in the time that those read so far span. */
  private double rateOf(int records) {
    Pace pace = plan.load().pace();
    if (!(pace instanceof Pace.Recorded recorded)) {
      return pace instanceof Pace.Fixed fixed
          ? fixed.perSecond() / plan.sessions().shard().count()
          : 0;
    }
    Duration span =
        first.isEmpty()
            ? Duration.ZERO
            : Duration.between(first.getFirst().timestamp(), first.getLast().timestamp()).abs();
    double seconds = (double) span.toSeconds() + span.toNanosPart() / 1e9;
    return recorded.speed()
        * records
        * plan.sessions().copies()
        / plan.sessions().shard().count()
        / seconds;
  }

  private void rehearse(Instant end, BooleanSupplier stopped) throws IOException {
    try (RehearsalStub stub = new RehearsalStub(List.copyOf(first))) {
      Pace pace = new Pace.Fixed(Math.min(rateOf(first.size()), HIGHEST_RATE));
      ReplayPlan round =
          plan.rehearsal(stub.url(), new LoadProfile(pace, Duration.ZERO, ROUND, null, true, null));
      while (!jvmIsWarm && Instant.now().isBefore(end) && !stopped.getAsBoolean()) {
        long compiled = compilationMillis();
        try (LoopingReader passes =
                new LoopingReader(stub.records(), stub::records, round.window());
            ReplayRun run = new ReplayRun(round, passes)) {
          run.execute(() -> false);
        }
        jvmIsWarm = compilationMillis() - compiled < ROUND.toMillis() / 5;
      }
    }
  }

  private static long compilationMillis() {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    return compiler != null && compiler.isCompilationTimeMonitoringSupported()
        ? compiler.getTotalCompilationTime()
        : 0;
  }
}
