package dev.hrrs.replayer;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.replayer.internal.DryRun;
import dev.hrrs.replayer.internal.LoopingReader;
import dev.hrrs.replayer.internal.ReplayPlan;
import dev.hrrs.replayer.internal.ReplayRun;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** Replays records as its builder set it up. It makes one run at a time. */
public final class Replayer {
  private final ReplayPlan plan;
  private volatile @Nullable ReplayRun run;
  private volatile boolean stopped;
  private volatile boolean stopIsTheEnd;

  Replayer(ReplayPlan plan) {
    this.plan = plan;
  }

  /**
   * Starts setting up a replay to a URL such as {@code https://user:password@staging:8443/prefix}.
   */
  public static ReplayerBuilder to(String target) {
    return new ReplayerBuilder().target(target);
  }

  public static ReplayerBuilder to(URI target) {
    return to(target.toString());
  }

  /** Replays one pass over a reader, which the caller closes. */
  public ReplaySummary replay(HttpRequestRecordReader records) throws IOException {
    if (plan.load().loop()) {
      throw new IllegalStateException("a loop must read its input again; give it a RecordSource");
    }
    LoopingReader passes = new LoopingReader(records, null, plan.window());
    try (Closeable ours = passes::release) {
      return execute(passes);
    }
  }

  /** Replays an input, as many times as the plan asks for. */
  public ReplaySummary replay(RecordSource source) throws IOException {
    try (LoopingReader passes =
        new LoopingReader(source.open(), plan.load().loop() ? source : null, plan.window())) {
      return execute(passes);
    }
  }

  /** Reads the input once, and tells what a replay of it would do. Nothing is sent. */
  public Forecast forecast(RecordSource source) throws IOException {
    try (LoopingReader passes = new LoopingReader(source.open(), null, plan.window())) {
      return DryRun.of(plan, passes);
    }
  }

  private ReplaySummary execute(LoopingReader passes) throws IOException {
    try (ReplayRun started = new ReplayRun(plan, passes)) {
      run = started;
      if (stopped) {
        started.stop();
      }
      return started.execute(() -> stopIsTheEnd);
    } finally {
      run = null;
    }
  }

  /**
   * Sends nothing more, and lets the run end once the requests in flight have. Any thread may call
   * it.
   */
  public void stop() {
    stopped = true;
    ReplayRun current = run;
    if (current != null) {
      current.stop();
    }
  }

  /**
   * As {@link #stop}, for a run that has no other end. Its summary does not call the stop early.
   */
  public void end() {
    stopIsTheEnd = true;
    stop();
  }
}
