package dev.hrrs.diff;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.diff.internal.CoverageCounter;
import dev.hrrs.diff.internal.DiffSettings;
import dev.hrrs.diff.internal.FindingCollector;
import dev.hrrs.diff.internal.SuspectedChange;
import dev.hrrs.diff.internal.compare.Change;
import dev.hrrs.diff.internal.compare.ChangeKind;
import dev.hrrs.diff.internal.compare.ComparisonSettings;
import dev.hrrs.diff.internal.compare.MessageComparison;
import dev.hrrs.diff.internal.parts.ComparedMessage;
import dev.hrrs.diff.internal.parts.MessageReader;
import dev.hrrs.report.spi.CurlCommand;
import dev.hrrs.rules.PathTemplates;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Compares the calls that several instances make to a backend, and keeps the findings. For one
 * thread at a time.
 */
public final class CallComparer {
  private static final Pattern PER_CALLER =
      Pattern.compile(
          "(?i)host|expect|trace(parent|state)|baggage|b3|x-b3-.*|x-(request|correlation|amzn-trace)-id|x-forwarded-.*");

  /** A request in the form in which it is compared. */
  public static final class Call {
    private final HttpRequestRecord record;
    private final ComparedMessage parts;

    private Call(HttpRequestRecord record, ComparedMessage parts) {
      this.record = record;
      this.parts = parts;
    }

    public HttpRequestRecord record() {
      return record;
    }
  }

  private final ComparisonSettings settings;
  private final MessageReader messages;
  private final FindingCollector evidence = new FindingCollector();
  private final CoverageCounter coverage = new CoverageCounter();
  private long calls;

  CallComparer(DiffSettings chosen) {
    this.settings = new ComparisonSettings(chosen.allowances, Instant.now(), false, false, true);
    this.messages =
        new MessageReader(chosen.limits, chosen.protobufTypes, chosen.allowances.sameValues());
  }

  public Call read(HttpRequestRecord request) {
    calls++;
    if (request.kind() != RecordKind.HTTP) {
      return new Call(request, messages.message(request));
    }
    Headers headers =
        Headers.of(
            request.headers().asList().stream()
                .filter(header -> !PER_CALLER.matcher(header.name()).matches())
                .toList());
    return new Call(request, messages.request(headers, request.payload(), request.uri()));
  }

  /**
   * Whether the two ask for the same thing with the same credentials, whatever their other headers.
   */
  public boolean match(Call first, Call second) {
    return first.record.method().equals(second.record.method())
        && HttpSyntax.path(first.record.uri()).equals(HttpSyntax.path(second.record.uri()))
        && comparison(first, second).judge(second.parts).stream()
            .allMatch(
                change ->
                    change.path().startsWith("headers") && !FieldName.of(change.path()).secret());
  }

  /** Keeps their differences as findings, and returns whether there were none. */
  public boolean agree(Call first, Call second) {
    MessageComparison comparison = comparison(first, second);
    List<Change> changes = comparison.judge(second.parts);
    String group = PathTemplates.route(second.record);
    comparison.noise().forEach(clock -> evidence.noise().learn(group, group, 0, clock));
    coverage.add(comparison.coverage(group));
    suspect(second, changes);
    return changes.isEmpty();
  }

  public void unmatched(Call call, int callers, int expected) {
    suspect(
        call,
        List.of(
            Change.of(
                "call", ChangeKind.MISSING, expected + " callers", callers + " made this call")));
  }

  private void suspect(Call call, List<Change> changes) {
    String group = PathTemplates.route(call.record);
    evidence.add(
        changes.stream()
            .map(
                change ->
                    new SuspectedChange(
                        group,
                        group,
                        0,
                        change,
                        true,
                        0,
                        call.record.id(),
                        () -> CurlCommand.of(call.record)))
            .toList(),
        suspicion -> FindingCollector.Outcome.NOT_ASKED);
  }

  private MessageComparison comparison(Call first, Call second) {
    return new MessageComparison(first.parts, null, false, List.of(second.parts), settings);
  }

  public DiffSummary summarize() {
    return new DiffSummary(
        new Accounting(calls, 0, Map.of()),
        calls,
        evidence.findings(),
        evidence.listNoise(),
        List.of(),
        Stream.concat(coverage.warnings().stream(), settings.allowances().unmatched().stream())
            .toList(),
        List.of(),
        Map.of(),
        coverage.list(Map.of()),
        List.of(),
        List.of(),
        false);
  }
}
