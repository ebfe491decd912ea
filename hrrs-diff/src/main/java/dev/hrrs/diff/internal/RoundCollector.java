package dev.hrrs.diff.internal;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Finding;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.replayer.Answer;
import dev.hrrs.replayer.AnswerExaminer;
import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.Divergence;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.spi.Durations;
import dev.hrrs.replayer.spi.RouteNames;
import dev.hrrs.replayer.spi.SampleStatistics;
import dev.hrrs.streams.spi.Messages;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Collects every instance's answer to a request, has them judged, and sums the run up. The
 * baselines come first.
 */
public final class RoundCollector implements AnswerExaminer {

  private static final int MAX_RECHECKS = 256;
  private static final long MAX_RECHECK_BYTES = Runtime.getRuntime().maxMemory() / 16;

  /** For so many requests after a write, a page may show a message about it. */
  private static final int MESSAGE_REQUESTS = 5;

  private final List<TargetUrl> instances;
  private final int baselineCount;
  private final DiffSettings settings;
  private final FindingCollector evidence = new FindingCollector();
  private final RoundJudge judge;
  private final BaselineCheck baselineCheck;
  private final CoverageCounter coverage = new CoverageCounter();
  private final Map<Long, Map<Integer, Answer>> open = new HashMap<>();
  private final Map<Long, Recheck> rechecks = new HashMap<>();

  private final Map<String, List<Durations>> latency = new TreeMap<>();
  private final ReasonCounts errors = new ReasonCounts();
  private final ReasonCounts warnings = new ReasonCounts();
  private int sinceRedirect = MESSAGE_REQUESTS;
  private final CallFindings calls;
  private long rounds;
  private long compared;
  private long withSecondBaseline;
  private long candidateAnswers;

  public RoundCollector(List<TargetUrl> instances, int baselineCount, DiffSettings settings) {
    this.instances = instances;
    this.baselineCount = baselineCount;
    this.settings = settings;
    this.judge = new RoundJudge(instances, baselineCount, settings, evidence);
    this.calls = new CallFindings(instances, baselineCount, settings.allowances, errors, warnings);
    this.baselineCheck = new BaselineCheck(settings.allowedMismatches);
  }

  @Override
  public synchronized void examine(Answer answer) {
    Map<Integer, Answer> answers = open.computeIfAbsent(answer.round(), unused -> new TreeMap<>());
    answers.put(answer.target(), answer);
    if (answers.size() == instances.size()) {
      open.remove(answer.round());
      complete(List.copyOf(answers.values()));
    }
  }

  /** One answer that can't be compared must not end a proxy's comparison of all the others. */
  private void complete(List<Answer> answers) {
    Recheck recheck = rechecks.get(answers.get(0).round());
    try {
      if (recheck == null) {
        compare(answers);
      } else {
        compareAgain(recheck, answers);
      }
    } catch (RuntimeException | StackOverflowError ourFault) {
      errors.add(
          "answers to "
              + answers.get(0).sample().request()
              + " could not be compared: "
              + ourFault.getClass().getSimpleName());
      rechecks.remove(answers.get(0).round());
      reportVerdict(answers, false);
    }
  }

  private void compare(List<Answer> answers) {
    HttpRequestRecord record = answers.get(0).recorded();
    // Unless something went wrong, a connection's end and a WebSocket's message have no answer.

    if ((Messages.isEndMark(record)
            || (record.kind() == RecordKind.WEBSOCKET && !Messages.isPush(record)))
        && answers.stream()
            .map(Answer::live)
            .allMatch(live -> live != null && live.payload().size() == 0)) {
      reportVerdict(answers, true);
      return;
    }
    rounds++;
    String route = answers.get(0).sample().route();
    String group =
        latency.size() < SampleStatistics.DEFAULT_MAX_GROUPS || latency.containsKey(route)
            ? route
            : SampleStatistics.OTHER;
    candidateAnswers +=
        answers.stream().skip(baselineCount).anyMatch(answer -> answer.live() != null) ? 1 : 0;
    baselineCheck.add(answers.subList(0, baselineCount));
    boolean followsWrite = followsWrite(answers.get(0));
    boolean comparable = measure(group, answers);
    if (comparable && settings.stubbed) {
      calls.compare(group, answers);
    }
    RoundJudge.Result result = comparable ? judge.judge(group, answers) : null;
    if (result == null) {
      warnings.add("requests had no recorded response to compare with", comparable ? 1 : 0);
      reportVerdict(answers, false);
      return;
    }
    compared++;
    withSecondBaseline += result.hadSecondBaseline() ? 1 : 0;
    coverage.add(result.coverage());
    if (result.suspicions().stream().anyMatch(evidence::isInDoubt)
        && mayAskAgain(answers, result)) {
      Recheck recheck = new Recheck(group, result, answers.get(baselineCount), followsWrite);
      rechecks.put(answers.get(0).round(), recheck);
      recheck.askAgain(answers);
    } else {
      evidence.add(result.suspicions(), suspicion -> FindingCollector.Outcome.NOT_ASKED);
      reportVerdict(
          answers,
          result.suspicions().stream().noneMatch(suspicion -> evidence.stands(suspicion, false)));
    }
  }

  private boolean followsWrite(Answer answer) {
    boolean follows = sinceRedirect < MESSAGE_REQUESTS;
    RecordedResponse live = answer.live();
    sinceRedirect =
        live != null && isRedirectAfterWrite(live)
            ? 0
            : sinceRedirect + (RouteNames.isStaticFile(answer.recorded()) || !follows ? 0 : 1);
    return follows;
  }

  private static boolean isRedirectAfterWrite(RecordedResponse response) {
    return response.status() == 302 || response.status() == 303;
  }

  private boolean mayAskAgain(List<Answer> answers, RoundJudge.Result result) {
    return rechecks.size() < MAX_RECHECKS
        && rechecks.values().stream().mapToLong(Recheck::footprint).sum() < MAX_RECHECK_BYTES
        && !isRedirectAfterWrite(result.baseline())
        && answers.stream().allMatch(Answer::isRepeatable);
  }

  private void compareAgain(Recheck recheck, List<Answer> answers) {
    boolean answered =
        answers.stream().limit(baselineCount).allMatch(answer -> answer.live() != null);
    RoundJudge.Result result = answered ? judge.judge(recheck.group, answers) : null;
    boolean telling =
        result != null && recheck.weigh(result, judge, evidence, answers.get(0).recorded());
    List<SuspectedChange> standing =
        recheck.remaining().stream()
            .filter(suspicion -> evidence.stands(suspicion, recheck.isConfirmed(suspicion)))
            .toList();
    if (recheck.isFirstRepeat()) {
      reportVerdict(answers, standing.isEmpty());
    }
    if (!telling || standing.isEmpty() || !recheck.askAgain(answers)) {
      rechecks.remove(answers.get(0).round());
      recheck.conclude(evidence);
    }
  }

  private void reportVerdict(List<Answer> answers, boolean alike) {
    settings.mode.judged(
        answers.get(0).sent().id(),
        alike
            && answers.stream()
                .skip(baselineCount)
                .map(Answer::live)
                .allMatch(live -> live != null && live.payload().isComplete()));
  }

  static boolean wasNotSent(Answer answer) {
    return answer.sample().outcome().equals("not sent");
  }

  /** Returns whether the answers can be compared. */
  private boolean measure(String group, List<Answer> answers) {
    List<Durations> times =
        latency.computeIfAbsent(
            group, unused -> Stream.generate(Durations::new).limit(instances.size()).toList());
    boolean comparable = true;
    for (int i = 0; i < answers.size(); i++) {
      Failure failure = answers.get(i).sample().failure();
      if (failure == null) {
        times.get(i).add(answers.get(i).sample().service());
      } else if (i < baselineCount && wasNotSent(answers.get(i))) {
        warnings.add(
            "writes were not compared, since a baseline has no match for their id",
            comparable ? 1 : 0);
        comparable = false;
      } else if (i < baselineCount
          || failure.cause().matches("connection refused|cannot connect|login failed|tls")) {
        // Only these details are few, and without them the instance would get the blame.
        String cause =
            failure.detail().matches("(?s)the (proxy|login) .*")
                ? failure.detail()
                : failure.cause();
        errors.add("requests to " + instances.get(i) + " failed: " + cause);
        comparable = false;
      }
    }
    return comparable;
  }

  /** What is known while the run goes on. */
  public synchronized DiffSummary summarizeSoFar() {
    return summarize(new Accounting(rounds, 0, Map.of()), List.of(), List.of());
  }

  public synchronized DiffSummary summarize(ReplaySummary replay) {
    open.keySet().removeAll(rechecks.keySet());
    rechecks.values().forEach(recheck -> recheck.conclude(evidence));
    rechecks.clear();
    warnings.add("requests did not reach every instance, and were not compared", open.size());
    return summarize(
        replay.accounting(),
        replay.warnings(),
        baselineCount == 0 ? List.of() : replay.divergences());
  }

  private DiffSummary summarize(
      Accounting accounting, List<String> ofReplay, List<Divergence> divergences) {
    List<String> problems = lines(errors);
    List<String> notes = lines(warnings);
    baselineCheck.report(problems, notes);
    if (problems.isEmpty()
        && (compared == 0 ? !settings.mode.isResponseLive() : candidateAnswers == 0)) {
      problems.add(
          compared == 0
              ? "nothing was compared: no request was sent, or there is neither a baseline nor a"
                  + " recorded response"
              : "the candidate answered no request");
    }
    if (withSecondBaseline < compared) {
      notes.add(
          "little noise could be learned: only "
              + withSecondBaseline
              + " of "
              + compared
              + " requests had a second answer to learn from; give two baselines");
    }
    if (compared == 0 && problems.isEmpty()) {
      notes.add("no request was compared");
    }

    notes.addAll(coverage.warnings());
    if (judge.lackedProtobufType()) {
      notes.add(
          "the descriptors have no type for some answers, whose fields were compared by number");
    }
    notes.addAll(settings.allowances.unmatched());
    notes.addAll(ofReplay);
    Map<String, List<Distribution>> times = new LinkedHashMap<>();
    latency.forEach(
        (group, each) -> times.put(group, each.stream().map(RoundCollector::copy).toList()));
    List<Finding> findings = new ArrayList<>(evidence.findings());
    findings.addAll(calls.findings());
    settings.gates.forEach(
        gate -> findings.addAll(gate.judge(times, baselineCount, problems, notes)));
    return new DiffSummary(
        accounting,
        compared,
        List.copyOf(findings),
        evidence.listNoise(),
        problems,
        notes,
        roles(),
        times,
        coverage.list(evidence.excusedBytes()),
        evidence.flaky(),
        divergences,
        baselineCheck.isInconclusive());
  }

  private static Distribution copy(Durations times) {
    Durations copy = new Durations();
    copy.addAll(times);
    return copy;
  }

  private List<String> roles() {
    return IntStream.range(0, instances.size())
        .mapToObj(
            i ->
                (i < baselineCount
                        ? "baseline " + (char) ((settings.mode.isResponseLive() ? 'B' : 'A') + i)
                        : "candidate" + (i > baselineCount ? " " + (i - baselineCount + 1) : ""))
                    + ": "
                    + instances.get(i))
        .toList();
  }

  private static List<String> lines(ReasonCounts counts) {
    return counts.snapshot().entrySet().stream()
        .map(count -> count.getValue() + " " + count.getKey())
        .collect(Collectors.toCollection(ArrayList::new));
  }
}
