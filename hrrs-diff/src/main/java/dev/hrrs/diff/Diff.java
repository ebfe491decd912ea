package dev.hrrs.diff;

import dev.hrrs.api.spi.Text;
import dev.hrrs.diff.internal.BaselineMode;
import dev.hrrs.diff.internal.DiffSettings;
import dev.hrrs.diff.internal.RoundCollector;
import dev.hrrs.diff.internal.SlowdownGate;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.replayer.AnswerExaminer;
import dev.hrrs.replayer.RecordSource;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.replayer.ReplayerBuilder;
import dev.hrrs.rules.BodyLimits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
  private final DiffSettings settings = new DiffSettings();
  private Consumer<ReplayerBuilder> setUp = replayer -> {};
  private volatile @Nullable Replayer running;
  private volatile @Nullable RoundCollector started;
  private volatile boolean stopped;
  private AnswerExaminer observer = answer -> {};
  private Consumer<ReplayerBuilder> stubbing = replayer -> {};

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
    settings.mode = new BaselineMode.Proxied(verdicts);
    return this;
  }

  /** A path as findings spell it, a JSON path, or {@code header:NAME}. */
  public Diff ignore(String path) {
    settings.allowances.ignore(path);
    return this;
  }

  /** Declares two values equal wherever they stand, as {@code A=B}. */
  public Diff same(String values) {
    settings.allowances.sameValues().add(values);
    return this;
  }

  /** Such as {@code 0.01} or {@code 1%}. */
  public Diff tolerance(String amount) {
    settings.allowances.tolerate(amount);
    return this;
  }

  public Diff limits(BodyLimits limits) {
    settings.limits = limits;
    return this;
  }

  /**
   * The share of requests, from 0 to 1, that the baselines may answer otherwise than recorded
   * before the run is inconclusive; 0.1 by default.
   */
  public Diff allowMismatches(double share) {
    if (!(share >= 0 && share <= 1)) {
      throw new IllegalArgumentException("the share of mismatches must be from 0 to 1");
    }
    settings.allowedMismatches = share;
    return this;
  }

  /**
   * Makes a finding of each group in which the candidate is slower: {@code slowdown>20%}, or {@code
   * GROUP:slowdown>20%}.
   */
  public Diff failIf(String condition) {
    settings.gates.add(new SlowdownGate(condition));
    return this;
  }

  /** Names the fields of Protocol Buffers, by what {@code protoc --descriptor_set_out} wrote. */
  public Diff descriptors(Path descriptorSet) throws IOException {
    try {
      settings.protobufTypes.add(Files.readAllBytes(descriptorSet));
    } catch (IOException | IllegalArgumentException unreadable) {
      throw new IOException(
          descriptorSet
              + ": "
              + (unreadable instanceof IOException
                  ? Text.cause(unreadable)
                  : unreadable.getMessage()),
          unreadable);
    }
    return this;
  }

  /**
   * For instances that answer their calls from the recording. A call that the candidate adds, drops
   * or changes is then a finding.
   */
  public Diff stubbed() {
    settings.stubbed = true;
    stubbing = ReplayerBuilder::stubbed;
    return this;
  }

  /**
   * The same for instances whose calls go to {@code hrrs stub} at this URL, with the replay's
   * header passed on.
   */
  public Diff stubbed(String stubUrl) {
    settings.stubbed = true;
    stubbing = replayer -> replayer.stubbed(stubUrl);
    return this;
  }

  /** Hears each instance's answer to each request before it is compared, repeats included. */
  public Diff observing(AnswerExaminer listener) {
    observer = listener;
    return this;
  }

  /**
   * Changes the replay, which by default goes at full speed over one connection to each instance.
   */
  public Diff replaying(Consumer<ReplayerBuilder> setUp) {
    this.setUp = setUp;
    return this;
  }

  /** Compares requests, and not responses, with what this ignores and tolerates. */
  public CallComparer callComparer() {
    return new CallComparer(settings);
  }

  public DiffSummary run(RecordSource records) throws IOException {
    if (baselines.isEmpty() && !settings.gates.isEmpty()) {
      throw new IllegalArgumentException(
          "a slowdown is measured against a live baseline; give one");
    }
    List<String> urls = Stream.concat(baselines.stream(), candidates.stream()).toList();
    RoundCollector rounds =
        new RoundCollector(
            urls.stream().map(TargetUrl::parse).toList(), baselines.size(), settings);
    started = rounds;
    ReplayerBuilder builder =
        Replayer.to(urls.get(0))
            .maxSpeed()
            .connections(1)
            .examiner(
                answer -> {
                  observer.examine(answer);
                  rounds.examine(answer);
                });
    urls.stream().skip(1).forEach(builder::target);
    stubbing.accept(builder);
    setUp.accept(builder);
    Replayer replayer = builder.build();
    running = replayer;
    if (stopped) {
      replayer.stop();
    }
    return rounds.summarize(replayer.replay(records));
  }

  /** What has been found by now; null before the run. Any thread may call it. */
  public @Nullable DiffSummary soFar() {
    RoundCollector rounds = started;
    return rounds == null ? null : rounds.summarizeSoFar();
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
