package dev.hrrs.replayer.internal;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.replayer.AnswerExaminer;
import dev.hrrs.replayer.Interceptor;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.internal.schedule.LoadProfile;
import dev.hrrs.replayer.internal.send.ClientSettings;
import dev.hrrs.replayer.internal.send.HostRewrite;
import dev.hrrs.replayer.internal.session.SessionSettings;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Everything that a builder settled. */
public record ReplayPlan(
    List<TargetUrl> targets,
    LoadProfile load,
    ClientSettings client,
    SessionSettings sessions,
    @Nullable Interceptor interceptor,
    @Nullable Answers answers,
    @Nullable HttpRequestRecordWriter output,
    Window window,
    int maxGroups,
    List<SampleListener> listeners,
    SkipHandler skipHandler) {
  /**
   * {@code asksAgain} says that the examiner may repeat reads, which no write must then overtake.
   */
  public record Answers(AnswerExaminer examiner, boolean asksAgain) {}

  /** How much is held back to put records in order. */
  public record Window(Duration span, long bytes) {}

  List<HostRewrite> hosts() {
    return targets.stream().map(target -> new HostRewrite(target, client)).toList();
  }

  /** So that all targets get them in one order, and a repeated read finds the same data. */
  boolean keepsWritesApart() {
    return answers != null && answers.asksAgain() && client.connections() == 1;
  }

  int targetsPerRecord() {
    return sessions.split() ? 1 : targets.size();
  }
}
