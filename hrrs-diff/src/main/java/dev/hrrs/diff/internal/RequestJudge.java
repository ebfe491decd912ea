package dev.hrrs.diff.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.internal.HttpSyntax;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Node;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.rules.internal.inspect.Curl;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Compares the calls that several instances make to a backend, and keeps the findings. For one
 * thread at a time.
 */
public final class RequestJudge {
  private static final Pattern PER_CALLER =
      Pattern.compile(
          "(?i)host|expect|trace(parent|state)|baggage|b3|x-b3-.*|x-(request|correlation|amzn-trace)-id|x-forwarded-.*");

  /** A request in the form in which it is compared. */
  public static final class Call {
    private final HttpRequestRecord record;
    private final Responses.Answer parts;

    private Call(HttpRequestRecord record, Responses.Answer parts) {
      this.record = record;
      this.parts = parts;
    }

    public HttpRequestRecord record() {
      return record;
    }
  }

  private static volatile @Nullable Function<Diff, RequestJudge> factory;

  private final Allowances allowances;
  private final Responses messages;
  private final Evidence evidence = new Evidence();
  private long calls;

  public RequestJudge(Allowances allowances, BodyLimits limits) {
    this.allowances = allowances;
    this.messages = new Responses(limits);
  }

  /** {@link Diff} hands its settings over this way, so that they stay out of its API. */
  public static void setFactory(Function<Diff, RequestJudge> ofDiff) {
    factory = ofDiff;
  }

  /** Compares under the allowances of this comparison. */
  public static RequestJudge of(Diff diff) {
    return requireNonNull(factory).apply(diff);
  }

  public Call read(HttpRequestRecord request) {
    calls++;
    Headers headers =
        Headers.of(
            request.headers().asList().stream()
                .filter(header -> !PER_CALLER.matcher(header.name()).matches())
                .toList());
    return new Call(
        request, messages.read(RecordedResponse.of(0, headers, request.payload()), null));
  }

  /**
   * Whether the two ask for the same thing with the same credentials, whatever their other headers.
   */
  public boolean match(Call first, Call second) {
    return first.record.method().equals(second.record.method())
        && HttpSyntax.path(first.record.uri()).equals(HttpSyntax.path(second.record.uri()))
        && differences(first, second).stream()
            .allMatch(
                difference ->
                    difference.path().startsWith("headers")
                        && !FieldName.of(difference.path()).secret());
  }

  /** Keeps their differences as findings, and returns whether there were none. */
  public boolean agree(Call first, Call second) {
    return !suspect(second, differences(first, second));
  }

  public void unmatched(Call call, int callers, int expected) {
    suspect(
        call,
        List.of(
            new Difference(
                "call",
                List.of(),
                Difference.Kind.MISSING,
                new Node.Leaf("text", expected + " callers"),
                new Node.Leaf("text", callers + " made this call"))));
  }

  private boolean suspect(Call call, List<Difference> differences) {
    return evidence.suspect(
        PathTemplates.route(call.record),
        differences,
        call.record.id(),
        () -> Curl.of(call.record));
  }

  private List<Difference> differences(Call first, Call second) {
    List<Difference> all = new ArrayList<>(Responses.compare(first.parts, second.parts));
    Trees.compare(
        "target",
        new Node.Leaf("text", first.record.uri()),
        new Node.Leaf("text", second.record.uri()),
        all::add);
    all.removeIf(difference -> allowances.allow(difference) || Clocks.ticked(difference, false));
    return all;
  }

  public DiffSummary summarize() {
    return new DiffSummary(
        new Accounting(calls, 0, Map.of()),
        calls,
        evidence.findings(),
        List.of(),
        List.of(),
        allowances.unmatched(),
        List.of(),
        Map.of());
  }
}
