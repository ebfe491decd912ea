package dev.hrrs.replayer.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Receipt;
import dev.hrrs.replayer.internal.schedule.Pace;
import dev.hrrs.replayer.internal.schedule.Timeline;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.internal.send.CallSender;
import dev.hrrs.replayer.internal.session.ConnectionStep;
import dev.hrrs.replayer.internal.session.RecordDependencies;
import dev.hrrs.replayer.internal.session.RecordedConnection;
import dev.hrrs.replayer.internal.session.RecordedConnections;
import dev.hrrs.replayer.internal.session.SessionScheduler;
import dev.hrrs.streams.spi.HoldingReader;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a run's records, and releases each when its time has come and there is room for it. */
final class RecordFeeder {
  static final Duration POLL = Duration.ofMillis(50);

  private static final Logger LOG = LoggerFactory.getLogger(ReplayRun.class);

  /**
   * Connections that are opened earlier than this before the start may have been closed by then.
   */
  private static final long WARM_UP_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final long LONG_WAIT_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** A message that takes longer may be waiting for a lock, which only a later one can release. */
  private static final long STALL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  /** The parts of a run that it works with. */
  record Parts(
      Timeline timeline,
      RunClock clock,
      BacklogLimit backlog,
      @Nullable ExaminerDispatcher examination,
      RunAccounting accounting,
      CallSender sender,
      SampleDispatcher reporter,
      SessionScheduler sessions) {}

  private final Thread thread = Thread.currentThread();
  private final ReplayPlan plan;
  private final LoopingReader passes;
  private final Timeline timeline;
  private final RunClock clock;
  private final Rehearsal rehearsal;
  private final BacklogLimit backlog;
  private final @Nullable ExaminerDispatcher examination;
  private final RunAccounting accounting;
  private final CallSender sender;
  private final SampleDispatcher reporter;
  private final SessionScheduler sessions;
  private final RecordedConnections connections;
  private final Consumer<Call> onFinished;
  private final boolean sendsHttp;
  private boolean inputWasQuiet;
  private boolean lastWasWrite;
  private long sequence;
  private long heldUpUntil;

  RecordFeeder(ReplayPlan plan, LoopingReader passes, Parts parts, Consumer<Call> onFinished) {
    this.plan = plan;
    this.passes = passes;
    this.onFinished = onFinished;
    timeline = parts.timeline();
    clock = parts.clock();
    backlog = parts.backlog();
    examination = parts.examination();
    accounting = parts.accounting();
    sender = parts.sender();
    reporter = parts.reporter();
    sessions = parts.sessions();
    rehearsal = new Rehearsal(plan);
    connections = new RecordedConnections(plan.targets().get(0));
    sendsHttp = plan.protocol() == null;
  }

  /** Returns when the input has ended, or the run is over. */
  void feed() throws IOException {
    rehearsal.hold(passes.current(), clock::isCutShort);
    for (boolean sentAny = true; sentAny; ) {
      sentAny = false;
      for (HttpRequestRecord record = next(); record != null; record = next()) {
        if (record.receipt().isRevoked()) {
          continue;
        }
        if (accounting.admit(record, connections, passes.number())) {
          releaseEnds();
          ConnectionStep step = connections.enter(record);
          if (!release(step == null ? record : step.record(), step)) {
            return;
          }
          sentAny = true;
        } else {
          record.receipt().release();
        }
        releaseEnds();
      }
      connections.endAll();
      releaseEnds();
      sentAny = sentAny && !clock.isOver() && passes.advance();
      timeline.startNextPass();
      sessions.startAfresh();
    }
  }

  private void releaseEnds() throws IOException {
    for (ConnectionStep end = connections.takeEnd(); end != null; end = connections.takeEnd()) {
      if (end.connection().hasBegun() && !clock.isOver()) {
        release(end.record(), end);
      }
    }
  }

  private @Nullable HttpRequestRecord next() throws IOException {
    inputWasQuiet = false;
    while (!clock.isOver()) {
      HttpRequestRecord early = rehearsal.takeRecord();
      if (early != null) {
        return early;
      }
      if (passes.current().awaitNext(inputWasQuiet || !clock.hasStarted() ? POLL : Duration.ZERO)) {
        return HoldingReader.take(passes.current());
      }
      inputWasQuiet = clock.hasStarted();
    }
    return null;
  }

  /** Hands each copy of the record on when its turn has come. Returns false if the run is over. */
  private boolean release(HttpRequestRecord record, @Nullable ConnectionStep step)
      throws IOException {
    RecordDependencies links = sessions.link(record, step);
    boolean paced =
        step == null
            || !step.isAwaited()
            || (step.turn().isRecorded() && plan.load().pace() instanceof Pace.Recorded);
    if (!clock.hasStarted()) {
      start(record);
    }
    if (inputWasQuiet && plan.load().startAt() == null) {
      timeline.resumeAt(clock.elapsed());
    }
    if (links.target() == RecordDependencies.ELSEWHERE) {
      return passOver(record, links, paced, step == null || step.turn().isRecorded());
    }
    sequence++;
    boolean write =
        sendsHttp
            && plan.keepsWritesApart()
            && !Messages.isPush(record)
            && RecordDependencies.changesSomething(record);
    boolean wasIdle = step != null && step.connection().unfinished().get() == 0;
    for (int copy = 0; copy < plan.sessions().copies(); copy++) {
      if (write || lastWasWrite) {
        awaitExamination();
      }
      lastWasWrite = write;
      awaitRoom();
      long due =
          !paced
              ? clock.elapsed()
              : copy == 0
                  ? timeline.next(record.timestamp(), clock.elapsed())
                  : timeline.nextCopy(clock.elapsed());
      if (!awaitTurn(due)) {
        return false;
      }
      if (copy == 0 && !claim(record.receipt())) {
        sessions.leave(links);
        return true;
      }
      Call.Turn turn =
          timeline.isScheduled()
              ? new Call.Turn(
                  clock.startNanos() + due, clock.elapsed() - Math.max(due, heldUpUntil))
              : null;
      for (int target = 0; target < plan.targetsPerRecord(); target++) {
        int run = copy * plan.targetsPerRecord() + target;
        Call call =
            new Call(
                record,
                new Call.Position(
                    sequence,
                    passes.number(),
                    run,
                    plan.sessions().split()
                        ? (links.target() + copy) % plan.targets().size()
                        : target),
                turn,
                links.footprint());
        call.keep(
            plan.output() == null && plan.answers() == null ? Call.Keep.NOTHING : Call.Keep.BODY);
        if (examination != null) {
          call.markCompared();
          examination.expect();
        }
        backlog.add(call.requestFootprint());
        sessions.send(call, links, step == null ? onFinished : overConnection(call, step));
      }
    }
    if (step != null && wasIdle && !sendsHttp && plan.keepsWritesApart()) {
      keepInStep(step.connection());
    }
    return true;
  }

  private Consumer<Call> overConnection(Call call, ConnectionStep step) {
    RecordedConnection connection = step.connection();
    call.goOver(
        connection.live(
            call.position().run(),
            () -> sender.newConnection(call.position().target(), examination != null)),
        step.turn());
    connection.unfinished().incrementAndGet();
    return onFinished.andThen(
        done -> {
          if (connection.unfinished().decrementAndGet() == 0 && plan.keepsWritesApart()) {
            LockSupport.unpark(thread);
          }
        });
  }

  /** So that every target gets its locks in one order. */
  private void keepInStep(RecordedConnection connection) {
    long end = System.nanoTime() + STALL_NANOS;
    while (connection.unfinished().get() > 0
        && end - System.nanoTime() > 0
        && !clock.isCutShort()) {
      clock.pause(end - System.nanoTime());
    }
  }

  private int runs() {
    return plan.sessions().copies() * plan.targetsPerRecord();
  }

  /** Each copy and target releases the receipt when its call has ended. */
  private boolean claim(Receipt receipt) {
    if (!receipt.claim()) {
      return false;
    }
    for (int run = 1; run < runs(); run++) {
      receipt.hold();
    }
    return true;
  }

  private void start(HttpRequestRecord first) {
    Instant startAt = plan.load().startAt();
    if (startAt == null) {
      sender.warmUp(first, timeline.isScheduled());
      clock.startAt(System.nanoTime());
    } else {
      clock.startAt(System.nanoTime() + Duration.between(Instant.now(), startAt).toNanos());
      // A member of a group may get its first record long after the start, and is not late for
      // that.
      accounting.startedLate(first.receipt().origin() == null ? clock.elapsed() : 0);
      Optional.ofNullable(first.receipt().origin()).ifPresent(timeline::startFrom);
      clock.sleepUntil(-WARM_UP_NANOS);
      sender.warmUp(first, timeline.isScheduled());
      clock.sleepUntil(0);
    }
  }

  /**
   * Another shard's record keeps its place in the schedule, so that all shards have the same one.
   */
  private boolean passOver(
      HttpRequestRecord record, RecordDependencies links, boolean paced, boolean recorded) {
    if (paced && timeline.isPastEnd(timeline.next(record.timestamp(), clock.elapsed()))) {
      return false;
    }
    for (int copy = 1; paced && copy < plan.sessions().copies(); copy++) {
      timeline.nextCopy(clock.elapsed());
    }
    sessions.leave(links);
    if (recorded) {
      accounting.leftToAnotherShard();
    }
    record.receipt().release();
    return true;
  }

  private boolean awaitTurn(long due) {
    if (timeline.isPastEnd(due)) {
      return false;
    }
    awaitTime(due);
    if (clock.isOver() && (clock.isCutShort() || !timeline.isScheduled() || heldUpUntil > due)) {
      accounting.endedBehind(
          timeline.isScheduled() && !clock.isStopped() ? clock.elapsed() - due : 0);
      return false;
    }
    return true;
  }

  private void awaitRoom() {
    while (!clock.isOver() && reporter.isBehind()) {
      clock.pause(1_000_000);
    }
    while (backlog.isFull() && !clock.isOver()) {
      // With connections to spare, it is our memory that holds the request up, and not the target.
      boolean targetIsBusy = backlog.fillsConnections();
      clock.pause(POLL.toNanos());
      heldUpUntil = targetIsBusy ? clock.elapsed() : heldUpUntil;
    }
  }

  private void awaitTime(long due) {
    long left = due - clock.elapsed();
    if (left > LONG_WAIT_NANOS && plan.load().pace() instanceof Pace.Recorded) {
      LOG.warn(
          "the next request is due in {}; --max-wait shortens such gaps",
          Units.format(Duration.ofNanos(left)));
    }
    clock.sleepUntil(due);
  }

  void awaitExamination() {
    while (examination != null && !examination.isSettled() && !clock.isCutShort()) {
      clock.pause(POLL.toNanos());
    }
  }
}
