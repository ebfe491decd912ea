package dev.hrrs.diff.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.CallReport;
import dev.hrrs.diff.Finding;
import dev.hrrs.diff.internal.compare.ChangeKind;
import dev.hrrs.diff.internal.compare.IgnoredDifferences;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.replayer.Answer;
import dev.hrrs.report.spi.CurlCommand;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Compares the calls that the instances make to their stubs for one request. With no live baseline,
 * the recorded calls stand in.
 */
final class CallFindings {

  private static final int MAX_FINDINGS = 1000;
  private static final int MAX_EXCUSED = 20;

  private final List<TargetUrl> instances;
  private final int baselineCount;
  private final IgnoredDifferences allowances;
  private final ReasonCounts errors;
  private final ReasonCounts warnings;
  private final Set<String> excused = new HashSet<>();
  private final Map<List<String>, Finding> findings = new LinkedHashMap<>();

  CallFindings(
      List<TargetUrl> instances,
      int baselineCount,
      IgnoredDifferences allowances,
      ReasonCounts errors,
      ReasonCounts warnings) {
    this.instances = instances;
    this.baselineCount = baselineCount;
    this.allowances = allowances;
    this.errors = errors;
    this.warnings = warnings;
  }

  List<Finding> findings() {
    return List.copyOf(findings.values());
  }

  void compare(String group, List<Answer> answers) {
    List<CallReport> reports = new ArrayList<>();
    try {
      for (Answer answer : answers) {
        if (answer.live() == null || answer.recorded().kind() != RecordKind.HTTP) {
          return;
        }
        Payload report = answer.stubReport();
        if (report == null) {
          errors.add(
              "requests to "
                  + instances.get(answer.target())
                  + " met no stubs, so their calls may have been real; set hrrs.stubs there, or"
                  + " give --stub URL");
          return;
        }
        reports.add(CallReport.parse(report.bytes()));
      }
      List<CallReport> baselines =
          baselineCount > 0
              ? reports.subList(0, baselineCount)
              : List.of(expected(answers.get(0), reports.get(0)));
      warnings.add(
          "calls of a baseline had no recorded answer, and got 502; its log names them",
          baselines.get(0).made().stream().filter(call -> !call.answered()).count());
      for (int i = baselineCount; i < reports.size(); i++) {
        compare(group, answers.get(i), baselines, reports.get(i));
        accountForTheRest(group, answers.get(i), baselines.get(0), reports.get(i));
      }
    } catch (IOException failure) {
      errors.add("requests' calls could not be compared: " + Text.cause(failure));
    }
  }

  /** Says what the comparison of calls could not see. */
  private void accountForTheRest(
      String group, Answer answer, CallReport baseline, CallReport candidate) {
    warnings.add(
        "calls of a candidate had no recorded answer, and got 502; its log names them",
        candidate.made().stream().filter(call -> !call.answered()).count());
    warnings.add(
        "requests ran beside calls that are tied to no request, as from a plain thread pool; those"
            + " calls were not compared",
        candidate.untied() > 0 ? 1 : 0);
    if (candidate.untiedUnanswered() > 0 && baseline.untiedUnanswered() == 0) {
      add(
          group,
          answer,
          "call untied",
          ChangeKind.ADDED,
          "not called",
          "a call that is tied to no request had no recorded answer; the log names it");
    }
    if (baselineCount == 0) {
      for (CallReport.Call call : candidate.made()) {
        call.deviations().stream()
            .filter(CallReport.Deviation::allowed)
            .map(deviation -> "call " + call.label() + " " + deviation.path())
            .filter(
                path ->
                    !allowances.ignoresCall(path)
                        && (excused.contains(path)
                            || (excused.size() < MAX_EXCUSED && excused.add(path))))
            .forEach(
                path ->
                    warnings.add(
                        "values at "
                            + path
                            + " differ, and were taken for a clock, a fresh id or a key; a"
                            + " --baseline would tell"));
      }
    }
  }

  private static CallReport expected(Answer answer, CallReport candidate) throws IOException {
    return answer.recorded().fields().get(CallReport.EXPECTED) instanceof String accepted
        ? CallReport.parse(accepted.getBytes(UTF_8))
        : new CallReport(
            candidate.recorded(),
            candidate.recorded().stream()
                .map(label -> new CallReport.Call(label, true, List.of()))
                .toList(),
            0,
            0);
  }

  private void compare(
      String group, Answer answer, List<CallReport> baselines, CallReport candidate) {
    for (String label :
        Stream.concat(baselines.stream(), Stream.of(candidate))
            .flatMap(report -> report.made().stream())
            .map(CallReport.Call::label)
            .distinct()
            .toList()) {
      List<Long> counts =
          baselines.stream().map(report -> callsTo(label, report).count()).distinct().toList();
      long count = callsTo(label, candidate).count();
      if (count > Collections.max(counts) || count < Collections.min(counts)) {
        add(
            group,
            answer,
            "call " + label,
            count > Collections.max(counts) ? ChangeKind.ADDED : ChangeKind.MISSING,
            counts.stream().map(CallFindings::times).collect(Collectors.joining(" or ")),
            times(count));
      }
      Set<String> paths = new HashSet<>();
      callsTo(label, candidate)
          .flatMap(call -> call.deviations().stream())
          .filter(deviation -> isChange(label, deviation, baselines) && paths.add(deviation.path()))
          .forEach(
              deviation ->
                  add(
                      group,
                      answer,
                      "call " + label + " " + deviation.path(),
                      ChangeKind.VALUE,
                      deviationsAt(label, deviation.path(), baselines.get(0)).stream()
                          .findFirst()
                          .orElse(deviation.recorded()),
                      deviation.live()));
    }
  }

  /**
   * A value that the stubs let pass is a change all the same if the live baselines send the
   * recorded one, since then it is no clock and no fresh id.
   */
  private boolean isChange(
      String label, CallReport.Deviation deviation, List<CallReport> baselines) {
    List<List<String>> theirs =
        baselines.stream()
            .map(report -> deviationsAt(label, deviation.path(), report))
            .distinct()
            .toList();
    if (deviation.allowed()) {
      return baselineCount > 0
          && theirs.equals(List.of(List.of()))
          && callsTo(label, baselines.get(0)).findAny().isPresent();
    }
    return theirs.size() == 1 && !theirs.get(0).contains(deviation.live());
  }

  private static List<String> deviationsAt(String label, String path, CallReport report) {
    return callsTo(label, report)
        .flatMap(call -> call.deviations().stream())
        .filter(each -> each.path().equals(path))
        .map(CallReport.Deviation::live)
        .toList();
  }

  private static Stream<CallReport.Call> callsTo(String label, CallReport report) {
    return report.made().stream().filter(call -> call.label().equals(label));
  }

  private static String times(long count) {
    return count == 0
        ? "not called"
        : count == 1 ? "called once" : count == 2 ? "called twice" : "called " + count + " times";
  }

  private void add(
      String group,
      Answer answer,
      String path,
      ChangeKind kind,
      String baseline,
      String candidate) {
    if (allowances.ignoresCall(path)) {
      return;
    }
    String place =
        findings.size() < MAX_FINDINGS || findings.containsKey(List.of(group, path, kind.label()))
            ? path
            : "(further calls)";
    findings.compute(
        List.of(group, place, kind.label()),
        (key, first) ->
            first == null
                ? new Finding(
                    group,
                    place,
                    kind.label(),
                    1,
                    baseline,
                    candidate,
                    answer.sent().id(),
                    CurlCommand.of(answer.sent(), instances.get(answer.target()).toString()))
                : new Finding(
                    group,
                    place,
                    kind.label(),
                    first.count() + 1,
                    first.baseline(),
                    first.candidate(),
                    first.record(),
                    first.curl()));
  }
}
