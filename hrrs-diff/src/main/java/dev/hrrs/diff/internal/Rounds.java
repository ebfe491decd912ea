package dev.hrrs.diff.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.internal.Tally;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Node;
import dev.hrrs.replayer.AnswerListener;
import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.internal.send.Target;
import dev.hrrs.replayer.internal.stats.Durations;
import dev.hrrs.replayer.internal.stats.Statistics;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.internal.inspect.Curl;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects every instance's answer to a request, and then weighs them. The baselines come first.
 */
public final class Rounds implements AnswerListener {
  private record Reply(HttpRequestRecord sent, @Nullable RecordedResponse live, Sample sample) {}

  private final List<Target> instances;
  private final int baselineCount;
  private final @Nullable BiConsumer<String, Boolean> verdicts;
  private final Allowances allowances;
  private final Responses responses;
  private final Evidence evidence = new Evidence();
  private final Map<Long, Map<Integer, Reply>> open = new HashMap<>();
  private final Map<String, List<Durations>> latency = new TreeMap<>();
  private final Tally errors = new Tally();
  private final Tally warnings = new Tally();
  private long compared;
  private long withSecondBaseline;
  private long candidateAnswers;

  /** With {@code verdicts}, a record's own response is a live baseline's. */
  public Rounds(
      List<Target> instances,
      int baselineCount,
      @Nullable BiConsumer<String, Boolean> verdicts,
      Allowances allowances,
      BodyLimits limits) {
    this.instances = instances;
    this.baselineCount = baselineCount;
    this.verdicts = verdicts;
    this.allowances = allowances;
    this.responses = new Responses(limits);
  }

  @Override
  public void accept(
      long round,
      int target,
      HttpRequestRecord sent,
      @Nullable RecordedResponse live,
      Sample sample) {
    Map<Integer, Reply> replies = open.computeIfAbsent(round, unused -> new TreeMap<>());
    replies.put(target, new Reply(sent, live, sample));
    if (replies.size() == instances.size()) {
      open.remove(round);
      boolean alike = weigh(List.copyOf(replies.values()));
      if (verdicts != null) {
        verdicts.accept(sent.id(), alike);
      }
    }
  }

  private boolean weigh(List<Reply> replies) {
    String route = replies.get(0).sample().route();
    String group =
        latency.size() < Statistics.DEFAULT_MAX_GROUPS || latency.containsKey(route)
            ? route
            : Statistics.OTHER;
    candidateAnswers +=
        replies.stream().skip(baselineCount).anyMatch(reply -> reply.live() != null) ? 1 : 0;
    if (!measure(group, replies)) {
      return false;
    }
    List<Responses.Answer> baselines = baselines(replies);
    if (baselines.isEmpty()) {
      warnings.add("requests had no recorded response to compare with");
      return false;
    }
    if (baselines.size() > 1) {
      withSecondBaseline++;
      for (Difference noise : Responses.compare(baselines.get(0), baselines.get(1))) {
        if (!allowances.allow(noise)) {
          evidence.learn(group, noise, noise.kind());
        }
      }
    }
    compared++;
    boolean alike = true;
    for (int i = baselineCount; i < replies.size(); i++) {
      Reply candidate = replies.get(i);
      Target instance = instances.get(i);
      RecordedResponse live = candidate.live();
      alike &=
          !evidence.suspect(
                  group,
                  differences(group, baselines.get(0), candidate, instance),
                  candidate.sent().id(),
                  () -> Curl.of(candidate.sent(), instance.toString()))
              && live != null
              && live.payload().isComplete();
    }
    return alike;
  }

  private List<Responses.Answer> baselines(List<Reply> replies) {
    List<Responses.Answer> baselines = new ArrayList<>();
    for (int i = 0; i < baselineCount; i++) {
      baselines.add(
          responses.read(
              requireNonNull(replies.get(i).live()), authority(instances.get(i), replies.get(i))));
    }
    HttpRequestRecord record = replies.get(0).sent();
    RecordedResponse recorded = record.response();
    // A recorded error beside a baseline's success would teach that the status is noise.
    if (recorded != null
        && recorded.status() != 0
        && (verdicts != null
            || baselineCount == 0
            || (baselineCount == 1
                && recorded.status() == requireNonNull(replies.get(0).live()).status()))) {
      baselines.add(
          verdicts != null ? 0 : baselines.size(),
          responses.read(recorded, record.headers().first("Host")));
    }
    return baselines;
  }

  /** Behind a proxy, every instance is told the client's host. */
  private @Nullable String authority(Target instance, Reply reply) {
    return verdicts == null ? instance.authority() : reply.sent().headers().first("Host");
  }

  /** Returns whether the answers can be compared. */
  private boolean measure(String group, List<Reply> replies) {
    List<Durations> times =
        latency.computeIfAbsent(
            group, unused -> Stream.generate(Durations::compact).limit(instances.size()).toList());
    boolean comparable = true;
    for (int i = 0; i < replies.size(); i++) {
      Failure failure = replies.get(i).sample().failure();
      if (failure == null) {
        times.get(i).add(replies.get(i).sample().service());
      } else if (i < baselineCount
          || failure.cause().matches("connection refused|cannot connect|tls")) {
        errors.add("requests to " + instances.get(i) + " failed: " + failure.cause());
        comparable = false;
      }
    }
    return comparable;
  }

  private List<Difference> differences(
      String group, Responses.Answer baseline, Reply candidate, Target instance) {
    boolean againstRecorded = baselineCount == 0 && verdicts == null;
    RecordedResponse live = candidate.live();
    if (live == null) {
      return List.of(
          new Difference(
              "response",
              List.of(),
              Difference.Kind.FAILURE,
              baseline.status(),
              new Node.Leaf("failure", candidate.sample().outcome())));
    }
    Responses.Answer answer = responses.read(live, authority(instance, candidate));
    warnings.add(
        "bodies were not compared, since only part of one was known",
        baseline.body() == null || answer.body() == null ? 1 : 0);
    List<Difference> differences = new ArrayList<>();
    for (Difference difference : Responses.compare(baseline, answer)) {
      // A filter does not see the headers that its container adds.
      if (allowances.allow(difference)
          || (againstRecorded
              && difference.kind() == Difference.Kind.ADDED
              && difference.path().startsWith("headers"))) {
        continue;
      }
      if (Clocks.ticked(difference, againstRecorded)) {
        evidence.learn(group, difference, Difference.Kind.CLOCK);
      } else if (difference.kind() == Difference.Kind.VALUE
          && verdicts != null
          && Responses.isIssued(difference)) {
        evidence.learn(group, difference, difference.kind());
      } else {
        differences.add(difference);
      }
    }
    return differences;
  }

  public DiffSummary summarize(ReplaySummary replay) {
    warnings.add("requests did not reach every instance, and were not compared", open.size());
    List<String> problems = new ArrayList<>(lines(errors));
    if (problems.isEmpty() && (compared == 0 ? verdicts == null : candidateAnswers == 0)) {
      problems.add(
          compared == 0
              ? "nothing was compared: no request was sent, or there is neither a baseline nor a"
                  + " recorded response"
              : "the candidate answered no request");
    }
    List<String> notes = new ArrayList<>(lines(warnings));
    if (withSecondBaseline < compared) {
      notes.add(
          "little noise could be learned: only "
              + withSecondBaseline
              + " of "
              + compared
              + " requests had a second answer to learn from; give two baselines");
    }
    notes.addAll(allowances.unmatched());
    notes.addAll(replay.warnings());
    Map<String, List<Distribution>> times = new LinkedHashMap<>();
    latency.forEach((group, each) -> times.put(group, List.copyOf(each)));
    return new DiffSummary(
        replay.accounting(),
        compared,
        evidence.findings(),
        evidence.noise(),
        problems,
        notes,
        IntStream.range(0, instances.size())
            .mapToObj(
                i ->
                    (i < baselineCount
                            ? "baseline " + (char) ((verdicts == null ? 'A' : 'B') + i)
                            : "candidate"
                                + (i > baselineCount ? " " + (i - baselineCount + 1) : ""))
                        + ": "
                        + instances.get(i))
            .toList(),
        times);
  }

  private static List<String> lines(Tally counts) {
    return counts.snapshot().entrySet().stream()
        .map(count -> count.getValue() + " " + count.getKey())
        .toList();
  }
}
