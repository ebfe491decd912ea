package dev.hrrs.diff;

import dev.hrrs.diff.internal.Allowances;
import dev.hrrs.diff.internal.RequestJudge;
import dev.hrrs.diff.internal.Rounds;
import dev.hrrs.replayer.RecordSource;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.replayer.ReplayerBuilder;
import dev.hrrs.replayer.internal.send.Target;
import dev.hrrs.rules.BodyLimits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compares a candidate with up to two baselines. Recorded responses stand in for a baseline that is
 * absent.
 */
public final class Diff {
  private final List<String> candidates = new ArrayList<>();
  private final List<String> baselines = new ArrayList<>();
  private final Allowances allowances = new Allowances();
  private BodyLimits limits = BodyLimits.DEFAULTS;
  private Consumer<ReplayerBuilder> setUp = replayer -> {};
  private volatile @Nullable Replayer running;
  private @Nullable BiConsumer<String, Boolean> verdicts;
  private volatile boolean stopped;

  static {
    RequestJudge.setFactory(diff -> new RequestJudge(diff.allowances, diff.limits));
  }

  private Diff(String candidate) {
    candidates.add(candidate);
  }

  public static Diff of(String candidateUrl) {
    return new Diff(candidateUrl);
  }

  public Diff baseline(String url) {
    if (baselines.size() == 2) {
      throw new IllegalArgumentException("two baselines are all that is needed");
    }
    baselines.add(url);
    return this;
  }

  /** Adds another candidate. */
  public Diff candidate(String url) {
    candidates.add(url);
    return this;
  }

  /**
   * Takes each record's response for that of a first baseline which has just answered. The listener
   * hears the record's id, and whether every instance answered alike, as far as noise is known by
   * then.
   */
  public Diff following(BiConsumer<String, Boolean> verdicts) {
    this.verdicts = verdicts;
    return this;
  }

  /** A path as findings spell it, a JSON path, or {@code header:NAME}. */
  public Diff ignore(String path) {
    allowances.ignore(path);
    return this;
  }

  /** Such as {@code 0.01} or {@code 1%}. */
  public Diff tolerance(String amount) {
    allowances.tolerate(amount);
    return this;
  }

  public Diff limits(BodyLimits limits) {
    this.limits = limits;
    return this;
  }

  /**
   * Changes the replay, which by default goes at full speed over one connection to each instance.
   */
  public Diff replaying(Consumer<ReplayerBuilder> setUp) {
    this.setUp = setUp;
    return this;
  }

  public DiffSummary run(RecordSource records) throws IOException {
    List<String> urls = Stream.concat(baselines.stream(), candidates.stream()).toList();
    Rounds rounds =
        new Rounds(
            urls.stream().map(Target::parse).toList(),
            baselines.size(),
            verdicts,
            allowances,
            limits);
    ReplayerBuilder builder = Replayer.to(urls.get(0)).maxSpeed().connections(1).answers(rounds);
    urls.stream().skip(1).forEach(builder::target);
    setUp.accept(builder);
    Replayer replayer = builder.build();
    running = replayer;
    if (stopped) {
      replayer.stop();
    }
    return rounds.summarize(replayer.replay(records));
  }

  /** Any thread may call it. */
  public void stop() {
    stopped = true;
    Replayer replayer = running;
    if (replayer != null) {
      replayer.stop();
    }
  }
}
