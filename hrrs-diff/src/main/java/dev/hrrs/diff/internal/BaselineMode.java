package dev.hrrs.diff.internal;

import dev.hrrs.api.RecordedResponse;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.replayer.Answer;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** What a record's own response is: one from a recording, or a live one from behind a proxy. */
public sealed interface BaselineMode {
  /** Whether that response has just come from a first baseline, ahead of the other instances. */
  boolean isResponseLive();

  /** Whether that response counts as a baseline's, beside those of the live baselines. */
  boolean isBaseline(RecordedResponse own, List<RecordedResponse> ofBaselines, int baselineCount);

  /** The host that an instance was told. */
  @Nullable String hostOf(Answer answer, TargetUrl instance);

  /** Hears whether every instance answered a record alike. */
  void judged(String recordId, boolean alike);

  /** A recording is replayed to every instance. */
  record Replayed() implements BaselineMode {
    @Override
    public boolean isResponseLive() {
      return false;
    }

    /** A recorded error beside a baseline's success would teach that the status is noise. */
    @Override
    public boolean isBaseline(
        RecordedResponse own, List<RecordedResponse> ofBaselines, int baselineCount) {
      return baselineCount == 0
          || (baselineCount == 1 && own.status() == ofBaselines.get(0).status());
    }

    @Override
    public String hostOf(Answer answer, TargetUrl instance) {
      return instance.authority();
    }

    @Override
    public void judged(String recordId, boolean alike) {
      // Only the summary is wanted.
    }
  }

  /**
   * A proxy passes on each exchange with its first instance, and may be waiting for the verdict.
   */
  record Proxied(BiConsumer<String, Boolean> verdicts) implements BaselineMode {
    @Override
    public boolean isResponseLive() {
      return true;
    }

    @Override
    public boolean isBaseline(
        RecordedResponse own, List<RecordedResponse> ofBaselines, int baselineCount) {
      return true;
    }

    @Override
    public @Nullable String hostOf(Answer answer, TargetUrl instance) {
      return answer.sent().headers().first("Host");
    }

    @Override
    public void judged(String recordId, boolean alike) {
      verdicts.accept(recordId, alike);
    }
  }
}
