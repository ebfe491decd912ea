package dev.hrrs.replayer.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.internal.schedule.Pace;
import dev.hrrs.replayer.internal.schedule.Timeline;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.internal.send.CallSender;
import dev.hrrs.replayer.internal.send.OpenStreams;
import dev.hrrs.replayer.internal.session.SessionScheduler;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One replay. The thread that creates it feeds it, and waits for its end. */
public final class ReplayRun implements Closeable {

  private static final int ANSWERS_AHEAD = 12;

  /** Those that wait for a lock must leave room for the message that releases it. */
  private static final int MESSAGES_IN_FLIGHT = 1000;

  private static final Duration POLL = RecordFeeder.POLL;

  private final ReplayPlan plan;
  private final LoopingReader passes;
  private final Timeline timeline;
  private final RunClock clock;

  private final BacklogLimit backlog;
  private final @Nullable ExaminerDispatcher examination;
  private final RunAccounting accounting;
  private final CallSender sender;
  private final SampleDispatcher reporter;
  private final SessionScheduler sessions;
  private final RecordFeeder feeder;

  public ReplayRun(ReplayPlan plan, LoopingReader passes) throws IOException {
    this.plan = plan;
    this.passes = passes;
    timeline = new Timeline(plan.load());

    examination =
        plan.answers() == null ? null : new ExaminerDispatcher(plan.answers(), plan, this::repeat);
    accounting = new RunAccounting(plan, examination);
    sender = new CallSender(plan.targets(), plan.client(), this::resultsAreBehind);
    clock = new RunClock(timeline, sender::hasFailed);

    sessions =
        new SessionScheduler(
            plan.sessions(),
            plan.hosts(),
            plan.protocol(),
            plan.answers() != null,
            StubbedCalls.marking(
                plan,
                plan.interceptor() == null
                    ? sender::send
                    : new InterceptorStage(plan.interceptor(), sender)),
            sender::engineFailed);
    Pace pace = plan.load().pace();
    // Under a cap, calls that a session lets go together would pass the rate.
    backlog =
        plan.protocol() != null
            ? new BacklogLimit(
                Math.max(MESSAGES_IN_FLIGHT, plan.client().connections()) * plan.targets().size(),
                pace.mayWait(),
                sessions::held)
            : new BacklogLimit(
                plan.client().connections() * plan.targets().size(),
                plan.answers() == null ? pace.mayWait() : Math.min(pace.mayWait(), ANSWERS_AHEAD),
                pace instanceof Pace.Capped || plan.answers() != null ? () -> 0 : sessions::held);
    reporter = new SampleDispatcher(accounting, this::stop, sender::resume);
    feeder =
        new RecordFeeder(
            plan,
            passes,
            new RecordFeeder.Parts(
                timeline, clock, backlog, examination, accounting, sender, reporter, sessions),
            this::finished);
  }

  private boolean resultsAreBehind() {
    return reporter.isBehind();
  }

  public void stop() {
    clock.stop();
  }

  public ReplaySummary execute(BooleanSupplier stopIsTheEnd) throws IOException {
    try {
      feeder.feed();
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
      feeder.awaitExamination();
    }
    reporter.finish();
    sender.checkHealth();
    return accounting.summarize(
        passes, sessions, clock.isStopped() && !stopIsTheEnd.getAsBoolean(), sender.wasHeldBack());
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
      // A statement may be waiting for a transaction whose end was just withdrawn.
      sender.closeConnections();
      clock.pause(backlog.isEmpty() ? 0 : POLL.toNanos());
    }
    while (!sender.closeConnections() && !sender.hasFailed()) {
      clock.pause(POLL.toNanos() / 10);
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
