package dev.hrrs.replayer.internal;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.replayer.AnswerListener;
import dev.hrrs.replayer.Interceptor;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.internal.schedule.Load;
import dev.hrrs.replayer.internal.send.ClientSettings;
import dev.hrrs.replayer.internal.send.HostRewrite;
import dev.hrrs.replayer.internal.send.Target;
import dev.hrrs.replayer.internal.session.SessionSettings;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Everything that a builder settled. */
public record ReplayPlan(
    List<Target> targets,
    Load load,
    ClientSettings client,
    SessionSettings sessions,
    @Nullable Interceptor interceptor,
    @Nullable AnswerListener answers,
    @Nullable HttpRequestRecordWriter output,
    Window window,
    int maxGroups,
    List<SampleListener> listeners,
    SkipHandler skipHandler) {
  /** How much is held back to put records in order. */
  public record Window(Duration span, long bytes) {}

  List<HostRewrite> hosts() {
    return targets.stream().map(target -> new HostRewrite(target, client)).toList();
  }

  int targetsPerRecord() {
    return sessions.split() ? 1 : targets.size();
  }
}
