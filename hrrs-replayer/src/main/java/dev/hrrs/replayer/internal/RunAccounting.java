package dev.hrrs.replayer.internal;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.internal.schedule.Pace;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.internal.send.HostRewrite;
import dev.hrrs.replayer.internal.send.LiveRecords;
import dev.hrrs.replayer.internal.session.RecordedConnections;
import dev.hrrs.replayer.internal.session.SessionScheduler;
import dev.hrrs.replayer.spi.SampleStatistics;
import dev.hrrs.replayer.spi.SendCheck;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Accounts for each record of a run, and turns finished calls into samples. */
final class RunAccounting {
  private static final String INCOMPLETE_BODY = "sent without their whole body";

  static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long FLUSH_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /** Below this many records for each shard, shares are uneven by chance. */
  private static final int UNEVEN_FROM = 100;

  private final ReplayPlan plan;
  private final @Nullable ExaminerDispatcher examination;
  private final SampleStatistics statistics;
  private final RecentRoutes routes = new RecentRoutes();
  private final ReasonCounts skipped = new ReasonCounts();
  private final ReasonCounts notes = new ReasonCounts();
  private final long epochMicrosAtZero =
      ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now()) - System.nanoTime() / 1000;
  private final List<String> targetNames;
  private final List<HostRewrite> hosts;
  private long flushedNanos = System.nanoTime();
  private long sent;
  private long filtered;
  private long behindNanos;
  private long elsewhere;
  private long unsent;
  private long lateNanos;

  RunAccounting(ReplayPlan plan, @Nullable ExaminerDispatcher examination) {
    this.examination = examination;
    this.plan = plan;
    this.targetNames = plan.targets().stream().map(TargetUrl::toString).toList();
    this.hosts = plan.hosts();
    this.statistics = new SampleStatistics(plan.maxGroups());
  }

  /** Whether the record is to go. One that cannot is counted, and on the first pass named. */
  boolean admit(HttpRequestRecord record, RecordedConnections connections, int pass)
      throws IOException {
    Skip skip = connections.objection(record);
    if (skip != null) {
      skipped.add(skip.reason());
      if (pass == 1) {
        name(skip);
      }
      return false;
    }
    boolean passedOver = connections.isPassedOver(record);
    unsent += passedOver ? 1 : 0;
    return !passedOver;
  }

  /** For a push or an end mark in a dry run. */
  void awaited() {
    unsent++;
  }

  /** The feeder and the thread of the results both find records to skip. */
  private synchronized void name(Skip skip) throws IOException {
    plan.skipHandler().skipped(skip);
  }

  void closedStreamsEarly(long count) {
    notes.add("event streams were closed at once, since too many were open", count);
  }

  /** With no schedule, a withdrawn call was merely read ahead, and was never part of the run. */
  void withdrawn(Call call) {
    long overdue = call.overdueNanos();
    if (overdue >= GRACE_NANOS) {
      notes.add(RunFacts.OVERDUE);
      behindNanos = Math.max(behindNanos, overdue);
    }
    if (call.standsForRecord() && call.isAwaited()) {
      unsent++;
    } else if (call.standsForRecord() && call.isScheduled()) {
      skipped.add(RunFacts.STILL_WAITING);
    }
  }

  void leftToAnotherShard() {
    elsewhere++;
  }

  void startedLate(long nanos) {
    lateNanos = nanos;
  }

  void endedBehind(long nanos) {
    behindNanos = nanos;
  }

  void record(Call call) throws IOException {
    if (examination != null && call.isRepeat()) {
      examination.examine(call, sampleOf(call));
    } else {
      count(call);
    }
    if (examination != null && !call.isStream()) {
      examination.settle();
    }
  }

  private Sample sampleOf(Call call) {
    RecentRoutes.Names names = routes.of(call.record());
    return call.toSample(
        names.route(), names.label(), targetNames.get(call.position().target()), epochMicrosAtZero);
  }

  private void count(Call call) throws IOException {
    if (call.isDropped()) {
      filtered += call.standsForRecord() ? 1 : 0;
      return;
    }
    HttpRequestRecord record = call.record();
    Skip skip = call.skipped();
    if (skip != null) {
      notes.add(RunFacts.WRITES_NOT_SENT);
      skipped.add(skip.reason(), call.standsForRecord() ? 1 : 0);
      name(skip);
    } else if (call.isAwaited()) {
      filtered += call.standsForRecord() ? 1 : 0;
      boolean push = Messages.isPush(record);
      notes.add(
          "pushes were waited for, and count as filtered", push && call.standsForRecord() ? 1 : 0);
      notes.add("recorded pushes did not come", push && call.leftTheRecording() ? 1 : 0);
    } else if (call.standsForRecord()) {
      sent++;
      notes.add(INCOMPLETE_BODY, SendCheck.lacksPartOfBody(record) ? 1 : 0);
    }
    Sample sample = sampleOf(call);
    if (skip == null && !call.isAwaited()) {
      statistics.accept(sample);
      for (SampleListener listener : plan.listeners()) {
        listener.accept(sample);
      }
    }
    if (examination != null) {
      examination.examine(call, sample);
    }
    if (plan.output() != null && skip == null) {
      write(plan.output(), call, sample);
    }
  }

  private void write(HttpRequestRecordWriter output, Call call, Sample sample) throws IOException {
    RecordedResponse live = call.liveResponse();

    notes.add(
        "written with a response that was cut",
        live != null && live.payload().state() == Payload.State.CUT ? 1 : 0);
    HttpRequestRecord exchange = LiveRecords.of(call, hosts.get(call.position().target()));
    long micros = sample.sentAt() + (call.isAwaited() ? sample.service() : 0);
    try {
      if (exchange != null) {
        output.write(
            exchange.toBuilder().timestamp(Instant.EPOCH.plus(micros, ChronoUnit.MICROS)).build());
      }
    } catch (RecordRejectedException rejected) {
      notes.add(
          call.record().kind() == RecordKind.HTTP
              ? "too large to be written to the output"
              : "did not fit the output's format");
    }
  }

  /** Whoever reads the output through a pipe should not wait for a buffer to fill. */
  void flushIfDue() throws IOException {
    if (plan.output() != null && System.nanoTime() - flushedNanos > FLUSH_NANOS) {
      plan.output().flush();
      flushedNanos = System.nanoTime();
    }
  }

  Accounting account(long delivered, LoopingReader passes) {
    skipped.addAll(passes.skipped());
    return new Accounting(
        delivered,
        passes.filtered() + filtered + unsent + elsewhere,
        skipped.snapshot(),
        passes.added());
  }

  ReplaySummary summarize(
      LoopingReader passes, SessionScheduler sessions, boolean stopped, boolean heldBack) {
    // With no window, schedule or comparison, the order of the input is the one that is wanted.
    if (!plan.window().span().isZero()
        || !(plan.load().pace() instanceof Pace.Unlimited)
        || plan.answers() != null) {
      notes.add(RunFacts.OUT_OF_ORDER, passes.late());
    }
    List<String> warnings = new ArrayList<>(sessions.warnings(statistics.total().requests()));
    if (heldBack && statistics.isLongEnoughToJudge()) {
      warnings.add(
          "the replayer was a bottleneck: it held requests back until earlier responses were"
              + " written");
    }
    if (lateNanos > GRACE_NANOS / 10) {
      warnings.add(
          "the replayer was ready "
              + Units.format(Duration.ofNanos(lateNanos))
              + " after the start time, and caught up at once");
    }
    long fair = (sent + elsewhere) / plan.sessions().shard().count();
    if (fair >= UNEVEN_FROM && (sent > fair * 3 / 2 || sent < fair / 2)) {
      warnings.add(
          "this shard has "
              + Units.formatShare((double) sent / (double) (sent + elsewhere))
              + " of the records, since a few sessions have most of them; a session key can name"
              + " finer ones");
    }
    if (stopped) {
      warnings.add("the run was stopped before its end");
    }
    if (behindNanos > 0) {
      warnings.add(
          "the run ended "
              + Units.format(Duration.ofNanos(behindNanos))
              + " behind its schedule, so the target got less than the planned load");
    }
    return new RunSummary(
        statistics,
        new RunFacts(
            account(sent, passes),
            notes.snapshot(),
            sessions.counts(),
            warnings,
            plan.sessions().shard(),
            sessions.divergences()));
  }
}
