package dev.hrrs.replayer.internal;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.replayer.AnswerExaminer;
import dev.hrrs.replayer.Interceptor;
import dev.hrrs.replayer.Redirects;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.internal.schedule.LoadProfile;
import dev.hrrs.replayer.internal.send.ClientSettings;
import dev.hrrs.replayer.internal.send.HostRewrite;
import dev.hrrs.replayer.internal.session.SessionSettings;
import dev.hrrs.replayer.spi.Shard;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Everything that a builder settled. */
public record ReplayPlan(
    List<TargetUrl> targets,
    LoadProfile load,
    ClientSettings client,
    SessionSettings sessions,
    @Nullable Stubbing stubbing,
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

  /**
   * The targets answer their calls from the recording. {@code server} is the stub that does so for
   * them, if they don't themselves.
   */
  public record Stubbing(@Nullable TargetUrl server) {}

  /** How much is held back to put records in order. */
  public record Window(Duration span, long bytes) {}

  /** The same work with none of its effects: to a stub, and with nobody listening. */
  ReplayPlan rehearsal(TargetUrl stub, LoadProfile round) {
    return new ReplayPlan(
        List.of(stub),
        round,
        new ClientSettings(
            client.connections(),
            Duration.ofSeconds(2),
            Redirects.NONE,
            0,
            null,
            client.originalHost(),
            client.hostOnly(),
            client.headers(),
            client.versions(),
            null,
            client.maxPayloadBytes(),
            null,
            client.own(),
            null),
        new SessionSettings(
            sessions.correlate(),
            null,
            1,
            false,
            Shard.ALL,
            true,
            true,
            List.of(),
            Map.of(),
            null,
            false),
        null,
        null,
        null,
        null,
        new Window(Duration.ofSeconds(1), 64 << 10),
        maxGroups,
        List.of(),
        skip -> {});
  }

  List<HostRewrite> hosts() {
    return targets.stream().map(target -> new HostRewrite(target, client)).toList();
  }

  /** So that all targets get them in one order, and a repeated read finds the same data. */
  boolean keepsWritesApart() {
    return answers != null && answers.asksAgain() && client.connections() == 1;
  }

  /** Null for HTTP. */
  @Nullable MessageProtocol protocol() {
    return MessageProtocol.of(targets.get(0));
  }

  int targetsPerRecord() {
    return sessions.split() ? 1 : targets.size();
  }
}
