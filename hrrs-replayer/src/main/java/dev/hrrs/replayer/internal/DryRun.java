package dev.hrrs.replayer.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.replayer.Forecast;
import dev.hrrs.replayer.internal.schedule.LoadProfile;
import dev.hrrs.replayer.internal.schedule.Pace;
import dev.hrrs.replayer.internal.schedule.Timeline;
import dev.hrrs.replayer.internal.session.ConnectionStep;
import dev.hrrs.replayer.internal.session.RecordDependencies;
import dev.hrrs.replayer.internal.session.RecordedConnections;
import dev.hrrs.replayer.internal.session.SessionScheduler;
import java.io.IOException;
import java.time.Duration;

/** Walks the schedule of a replay with no clock and no network. */
public final class DryRun {
  private DryRun() {}

  public static Forecast of(ReplayPlan plan, LoopingReader passes) throws IOException {
    LoadProfile load = plan.load();
    Timeline timeline = new Timeline(load);
    RunAccounting accounting = new RunAccounting(plan, null);
    SessionScheduler sessions =
        new SessionScheduler(plan.sessions(), plan.hosts(), null, false, call -> {}, fault -> {});
    RecordedConnections connections = new RecordedConnections(plan.targets().get(0));
    long records = 0;
    long requests = 0;
    long due = 0;
    boolean ended = false;
    for (HttpRequestRecord record; !ended && (record = passes.current().read()) != null; ) {
      if (!accounting.admit(record, connections, 1)) {
        continue;
      }
      ConnectionStep step = connections.enter(record);
      connections.forgetEnds();
      if (step != null && step.isAwaited()) {
        accounting.awaited();
        continue;
      }
      boolean ours =
          (plan.sessions().shard().count() == 1 && plan.sessions().accounts() == null)
              || sessions.link(record, step).target() != RecordDependencies.ELSEWHERE;
      for (int copy = 0; copy < plan.sessions().copies() && !ended; copy++) {
        long next = copy == 0 ? timeline.next(record.timestamp(), due) : timeline.nextCopy(due);
        ended = timeline.isPastEnd(next);
        if (!ended && ours) {
          due = next;
          requests++;
          records += copy == 0 ? 1 : 0;
        } else if (!ended && copy == 0) {
          accounting.leftToAnotherShard();
        }
      }
    }
    boolean paced = !(load.pace() instanceof Pace.Unlimited);
    Duration duration = paced ? Duration.ofNanos(due) : null;
    if (load.loop() && load.duration() != null && requests > 0) {
      requests =
          paced && !ended ? Math.round((double) requests * timeline.passesUntilEnd()) : requests;
      duration = load.duration();
    }
    return new Forecast(
        accounting.account(records, passes),
        requests * plan.targetsPerRecord(),
        duration,
        load.loop() && load.duration() == null);
  }
}
