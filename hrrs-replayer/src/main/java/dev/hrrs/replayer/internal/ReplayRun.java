package dev.hrrs.replayer.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Receipt;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.internal.schedule.Pace;
import dev.hrrs.replayer.internal.schedule.Timeline;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.internal.send.CallSender;
import dev.hrrs.replayer.internal.send.OpenStreams;
import dev.hrrs.replayer.internal.session.RecordDependencies;
import dev.hrrs.replayer.internal.session.SessionScheduler;
import dev.hrrs.streams.spi.HoldingReader;
import dev.hrrs.streams.spi.Units;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One replay. The thread that creates it feeds it: it reads, waits for each due time, and releases.
 */
public final class ReplayRun implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(ReplayRun.class);
  private static final int ANSWERS_AHEAD = 12;

  /**
   * Connections that are opened earlier than this before the start may have been closed by then.
   */
  private static final long WARM_UP_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final Duration POLL = Duration.ofMillis(50);
  private static final long LONG_WAIT_NANOS = TimeUnit.MINUTES.toNanos(1);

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
  private final Consumer<Call> onFinished = this::finished;

  private boolean inputWasQuiet;
  private boolean lastWasWrite;
  private long sequence;

  private long heldUpUntil;

  public ReplayRun(ReplayPlan plan, LoopingReader passes) throws IOException {
    this.plan = plan;
    this.passes = passes;
    timeline = new Timeline(plan.load());

    examination =
        plan.answers() == null ? null : new ExaminerDispatcher(plan.answers(), plan, this::repeat);
    accounting = new RunAccounting(plan, examination);
    sender = new CallSender(plan.targets(), plan.client(), this::resultsAreBehind);
    clock = new RunClock(timeline, sender::hasFailed);
    rehearsal = new Rehearsal(plan);
    sessions =
        new SessionScheduler(
            plan.sessions(),
            plan.hosts(),
            plan.interceptor() == null
                ? sender::send
                : new InterceptorStage(plan.interceptor(), sender),
            sender::engineFailed);
    Pace pace = plan.load().pace();
    // Under a cap, calls that a session lets go together would pass the rate.
    backlog =
        new BacklogLimit(
            plan.client().connections() * plan.targets().size(),
            plan.answers() == null ? pace.mayWait() : Math.min(pace.mayWait(), ANSWERS_AHEAD),
            pace instanceof Pace.Capped || plan.answers() != null ? () -> 0 : sessions::held);
    reporter = new SampleDispatcher(accounting, this::stop, sender::resume);
  }

  private boolean resultsAreBehind() {
    return reporter.isBehind();
  }

  public void stop() {
    clock.stop();
  }

  public ReplaySummary execute() throws IOException {
    try {
      rehearsal.hold(passes.current(), clock::isCutShort);
      feed();
      // What was due just before the end gets a moment more, so that only a real backlog is left
      // unsent.
      while (!backlog.isEmpty()
          && (!clock.isOver()
              || (!clock.isStopped()
                  && timeline.isScheduled()
                  && !sender.hasFailed()
                  && !timeline.isPastEnd(clock.elapsed() - RunAccounting.GRACE_NANOS)))) {
        clock.pause(POLL.toNanos());
      }
    } finally {
      drain();
      endStreams();
      awaitExamination();
    }
    reporter.finish();
    sender.checkHealth();
    return accounting.summarize(passes, sessions, clock.isStopped(), sender.wasHeldBack());
  }

  private void feed() throws IOException {
    for (boolean sentAny = true; sentAny; ) {
      sentAny = false;
      for (HttpRequestRecord record = next(); record != null; record = next()) {
        if (record.receipt().isRevoked()) {
          continue;
        }
        if (!accounting.admit(record, passes.number())) {
          record.receipt().release();
        } else if (release(record)) {
          sentAny = true;
        } else {
          return;
        }
      }
      sentAny = sentAny && !clock.isOver() && passes.advance();
      timeline.startNextPass();
      sessions.startAfresh();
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
  private boolean release(HttpRequestRecord record) throws IOException {
    RecordDependencies links = sessions.link(record);
    if (!clock.hasStarted()) {
      start(record);
    }
    if (inputWasQuiet && plan.load().startAt() == null) {
      timeline.resumeAt(clock.elapsed());
    }
    if (links.target() == RecordDependencies.ELSEWHERE) {
      return passOver(record, links);
    }
    sequence++;
    boolean write = plan.keepsWritesApart() && RecordDependencies.changesSomething(record);
    for (int copy = 0; copy < plan.sessions().copies(); copy++) {
      if (write || lastWasWrite) {
        awaitExamination();
      }
      lastWasWrite = write;
      awaitRoom();
      long due =
          copy == 0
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
        sessions.send(call, links, onFinished);
      }
    }
    return true;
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
  private boolean passOver(HttpRequestRecord record, RecordDependencies links) {
    if (timeline.isPastEnd(timeline.next(record.timestamp(), clock.elapsed()))) {
      return false;
    }
    for (int copy = 1; copy < plan.sessions().copies(); copy++) {
      timeline.nextCopy(clock.elapsed());
    }
    sessions.leave(links);
    accounting.leftToAnotherShard();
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

  /** Withdraws what has not been sent, and waits for what has. The timeout bounds that wait. */
  private void drain() {
    while (!backlog.isEmpty() && !sender.hasFailed()) {
      List<Call> unsent = new ArrayList<>(sessions.withdrawWaiting());
      unsent.addAll(sender.withdrawWaiting());
      for (Call call : unsent) {
        if (!call.isRepeat()) {
          accounting.withdrawn(call);
          backlog.remove(call.requestFootprint());
        }
        if (examination != null) {
          examination.settle();
        }
      }
      clock.pause(backlog.isEmpty() ? 0 : POLL.toNanos());
    }
  }

  private void finished(Call call) {
    if (!sender.hasFailed()) {
      call.record().receipt().release();
    }
    if (examination != null && call.isStream()) {
      examination.settle();
    }
    call.whenBodyIsKnown(() -> report(call));
    backlog.remove(call.requestFootprint());
  }

  private void repeat(Call call) {
    call.whenFinished(
        done -> {
          if (done.isStream()) {
            requireNonNull(examination).settle();
          }
          done.whenBodyIsKnown(() -> report(done));
        });
    sender.send(call);
  }

  private void awaitExamination() {
    while (examination != null && !examination.isSettled() && !clock.isCutShort()) {
      clock.pause(POLL.toNanos());
    }
  }

  private void report(Call call) {
    reporter.add(call);
    if (plan.answers() != null) {
      reporter.wake();
    }
  }

  /** Event streams that are still open get a last moment, but don't draw the run out. */
  private void endStreams() {
    OpenStreams streams = sender.streams();
    streams.endBy(System.nanoTime() + (clock.isOver() ? 0 : RunAccounting.GRACE_NANOS));
    while (!streams.isEmpty() && !clock.isCutShort()) {
      clock.pause(POLL.toNanos() / 5);
    }
    streams.closeAll();
    while (!streams.isEmpty() && !sender.hasFailed()) {
      clock.pause(POLL.toNanos() / 50);
    }
    accounting.closedStreamsEarly(streams.refused());
  }

  @Override
  public void close() throws IOException {
    if (examination != null) {
      examination.close();
    }
    sender.close();
    sessions.close();
    try {
      reporter.finish();
    } finally {
      clock.restoreInterrupt();
    }
  }
}
