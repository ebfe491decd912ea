package dev.hrrs.diff.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.diff.RouteCoverage;
import dev.hrrs.diff.internal.compare.Change;
import dev.hrrs.diff.internal.compare.ChangeKind;
import dev.hrrs.diff.internal.compare.ComparisonSettings;
import dev.hrrs.diff.internal.compare.MessageComparison;
import dev.hrrs.diff.internal.parts.ComparedMessage;
import dev.hrrs.diff.internal.parts.MessageReader;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.replayer.Answer;
import dev.hrrs.report.spi.CurlCommand;
import dev.hrrs.streams.spi.Messages;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Compares every instance's answer to one request. The baselines come first. */
final class RoundJudge {

  /**
   * {@code coverage} is that of the first candidate, and {@code baseline} a live one's answer if
   * there is one.
   */
  record Result(
      List<SuspectedChange> suspicions,
      RouteCoverage coverage,
      boolean hadSecondBaseline,
      RecordedResponse baseline,
      boolean baselinesHaveOneStatus) {}

  private record Baseline(
      RecordedResponse response,
      ComparedMessage message,
      HttpRequestRecord request,
      boolean recorded) {}

  private static final Pattern WORD = Pattern.compile("(?<![a-z0-9])[a-z]{3,}+(?![0-9])");

  private final List<TargetUrl> instances;
  private final int baselineCount;
  private final BaselineMode mode;
  private final ComparisonSettings settings;
  private final MessageReader reader;
  private final FindingCollector evidence;

  RoundJudge(
      List<TargetUrl> instances,
      int baselineCount,
      DiffSettings chosen,
      FindingCollector evidence) {
    this.instances = instances;
    this.baselineCount = baselineCount;
    this.mode = chosen.mode;
    boolean live = mode.isResponseLive();
    this.settings =
        new ComparisonSettings(
            chosen.allowances, Instant.now(), baselineCount == 0 && !live, live, false);
    this.reader =
        new MessageReader(chosen.limits, chosen.protobufTypes, chosen.allowances.sameValues());
    this.evidence = evidence;
  }

  boolean lackedProtobufType() {
    return reader.lackedType();
  }

  /**
   * Learns the noise. Null if there is nothing to compare with. Every baseline must have answered.
   */
  @Nullable Result judge(String group, List<Answer> answers) {
    reader.startRequest();
    List<Baseline> baselines = baselines(answers);
    if (baselines.isEmpty()) {
      return null;
    }
    HttpRequestRecord asked = answers.get(0).recorded();
    String route = asked.method() + ' ' + group + kindOf(asked);
    int url = asked.kind() == RecordKind.HTTP ? asked.uri().hashCode() : asked.payload().hashCode();
    List<Answer> candidates = answers.subList(baselineCount, answers.size());
    Map<Answer, ComparedMessage> messages = new LinkedHashMap<>();
    candidates.stream()
        .filter(answer -> answer.live() != null)
        .forEach(answer -> messages.put(answer, read(answer)));
    Baseline first = baselines.get(0);
    Baseline second = baselines.size() > 1 ? baselines.get(1) : null;
    if (second != null && second.response().status() != first.response().status()) {
      learnStatuses(route, group, url, first, second);
      RecordedResponse live = candidates.get(0).live();
      first = live != null && live.status() == second.response().status() ? second : first;
      second = null;
    }
    MessageComparison comparison =
        new MessageComparison(
            first.message(),
            second == null ? null : second.message(),
            second != null && second.recorded(),
            List.copyOf(messages.values()),
            settings);
    List<SuspectedChange> suspicions = new ArrayList<>();
    RouteCoverage coverage = null;
    for (Answer candidate : candidates) {
      ComparedMessage message = messages.get(candidate);
      List<Change> changes =
          message != null
              ? comparison.judge(message)
              : List.of(
                  Change.of(
                      "response",
                      ChangeKind.FAILURE,
                      first.message().status().text(),
                      candidate.sample().outcome()));
      String instance = instances.get(candidate.target()).toString();
      for (Change change : changes) {
        suspicions.add(
            new SuspectedChange(
                route,
                group,
                url,
                change,
                second != null,
                candidate.target(),
                candidate.sent().id(),
                () -> CurlCommand.of(candidate.sent(), instance)));
      }
      if (second == null) {
        evidence.correlated().learn(first.request(), candidate.sent());
      }
      coverage =
          coverage != null
              ? coverage
              : message == null
                  ? new RouteCoverage(group, 1, 0, 0, 0, Map.of())
                  : comparison.coverage(group);
    }
    comparison.noise().forEach(change -> evidence.noise().learn(route, group, url, change));
    return new Result(
        suspicions,
        requireNonNull(coverage),
        baselines.size() > 1,
        baselineCount == 0 ? baselines.get(0).response() : requireNonNull(answers.get(0).live()),
        baselines.stream().map(each -> each.response().status()).distinct().count() == 1);
  }

  /**
   * All of a connection's messages have one group, and what is noise in one command is none in
   * another.
   */
  private static String kindOf(HttpRequestRecord message) {
    if (message.kind() != RecordKind.RAW && message.kind() != RecordKind.WEBSOCKET) {
      return "";
    }
    ByteBuffer start = message.payload().asByteBuffer();
    String text =
        ISO_8859_1
            .decode(start.limit(Math.min(start.limit(), 64)))
            .toString()
            .toLowerCase(Locale.ROOT);
    // In JSON the first word is a key, and the second most often the type.

    return WORD.matcher(text)
        .results()
        .limit(text.contains("\"") ? 2 : 1)
        .map(word -> " " + word.group())
        .collect(Collectors.joining());
  }

  private void learnStatuses(String route, String group, int url, Baseline first, Baseline second) {
    for (List<Baseline> pair : List.of(List.of(first, second), List.of(second, first))) {
      ComparedMessage other = pair.get(1).message();
      new MessageComparison(pair.get(0).message(), null, false, List.of(other), settings)
          .judge(other).stream()
              .filter(change -> change.path().equals("status"))
              .forEach(change -> evidence.noise().learn(route, group, url, change));
    }
  }

  /** How a baseline's answer changed between two times of asking. */
  List<Change> changesBetween(
      RecordedResponse earlier, RecordedResponse later, HttpRequestRecord request) {
    ComparedMessage now = reader.response(later, request, null);
    return new MessageComparison(
            reader.response(earlier, request, null), null, false, List.of(now), settings)
        .judge(now);
  }

  private List<Baseline> baselines(List<Answer> answers) {
    List<Baseline> baselines = new ArrayList<>();
    for (Answer answer : answers.subList(0, baselineCount)) {
      baselines.add(
          new Baseline(requireNonNull(answer.live()), read(answer), answer.sent(), false));
    }
    HttpRequestRecord record = answers.get(0).recorded();
    RecordedResponse recorded =
        record.response() == null && record.kind() == RecordKind.WEBSOCKET
            ? Messages.NO_ANSWER
            : record.response();
    if (recorded != null
        && recorded.status() != 0
        && mode.isBaseline(
            recorded, baselines.stream().map(Baseline::response).toList(), baselineCount)) {
      baselines.add(
          mode.isResponseLive() ? 0 : baselines.size(),
          new Baseline(
              recorded,
              reader.response(recorded, record, record.headers().first("Host")),
              record,
              !mode.isResponseLive()));
    }
    return baselines;
  }

  private ComparedMessage read(Answer answer) {
    String authority = mode.hostOf(answer, instances.get(answer.target()));
    return reader.response(requireNonNull(answer.live()), answer.recorded(), authority);
  }
}
