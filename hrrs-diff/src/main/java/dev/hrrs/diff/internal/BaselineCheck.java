package dev.hrrs.diff.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.replayer.Answer;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.spi.RouteNames;
import dev.hrrs.streams.spi.Units;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Counts the requests that a baseline did not answer as recorded, since equal refusals prove
 * nothing.
 */
final class BaselineCheck {

  private static final Pattern PASSWORD_INPUT = Pattern.compile("(?i)type=[\"']?password");
  private static final Pattern WORD = Pattern.compile("\\b[A-Za-z]{3,}\\b");
  private static final int SAMPLE_BYTES = 4 << 10;
  private static final int MAX_PAGE_BYTES = 16 << 20;

  private final double allowedShare;
  private long judged;
  private long mismatches;
  private long unrecorded;
  private long refused;
  private long failed;
  private long unlike;
  private String first = "";

  BaselineCheck(double allowedShare) {
    this.allowedShare = allowedShare;
  }

  /** Static files need no login, and would only water the share down. */
  void add(List<Answer> baselines) {
    if (baselines.isEmpty() || RouteNames.isStaticFile(baselines.get(0).recorded())) {
      return;
    }
    Sample any = baselines.get(0).sample();
    if (any.recordedStatus() == 0) {
      unrecorded++;
      refused += any.status() == 401 || any.status() == 403 ? 1 : 0;
      failed += any.status() >= 500 ? 1 : 0;
      return;
    }
    judged++;
    unlike += isUnlikeRecorded(baselines.get(0)) ? 1 : 0;
    baselines.stream()
        .filter(BaselineCheck::isMismatch)
        .findFirst()
        .ifPresent(
            answer -> {
              Sample sample = answer.sample();
              if (mismatches++ == 0) {
                first =
                    sample.request()
                        + " (record "
                        + Text.quote(answer.recorded().id())
                        + "): recorded "
                        + sample.recordedStatus()
                        + ", and "
                        + sample.outcome()
                        + (sample.misdirected()
                            ? " to another place"
                            : showsLogin(answer) ? " with a login form" : "")
                        + " from "
                        + sample.target();
              }
            });
  }

  /** A 200 in the place of a 304 has more to compare, and not less. */
  private static boolean isMismatch(Answer answer) {
    Sample sample = answer.sample();
    return RoundCollector.wasNotSent(answer)
        || showsLogin(answer)
        || (sample.isMismatch() && !(sample.recordedStatus() == 304 && sample.status() == 200));
  }

  /** Some applications answer 200 with their login form to whoever is not logged in. */
  private static boolean showsLogin(Answer answer) {
    RecordedResponse recorded = answer.recorded().response();
    return recorded != null
        && recorded.payload().isComplete()
        && recorded.payload().size() > 0
        && PASSWORD_INPUT.matcher(text(answer.live(), true, Integer.MAX_VALUE)).find()
        && !PASSWORD_INPUT.matcher(text(recorded, false, Integer.MAX_VALUE)).find();
  }

  private static boolean isUnlikeRecorded(Answer answer) {
    Set<String> recorded =
        answer.recorded().kind() == RecordKind.HTTP
            ? words(answer.recorded().response())
            : Set.of();
    Set<String> live = recorded.isEmpty() ? Set.of() : words(answer.live());
    return !live.isEmpty()
        && 4 * recorded.stream().filter(live::contains).count() < recorded.size();
  }

  private static Set<String> words(@Nullable RecordedResponse response) {
    return WORD.matcher(text(response, false, SAMPLE_BYTES).replaceAll("<[^<>]*>", " "))
        .results()
        .map(MatchResult::group)
        .collect(Collectors.toSet());
  }

  private static String text(@Nullable RecordedResponse response, boolean onlyHtml, int most) {
    BodyKind kind =
        response == null ? BodyKind.OPAQUE : BodyKind.of(response.headers().first("Content-Type"));
    if (response == null || kind == BodyKind.OPAQUE || (onlyHtml && kind != BodyKind.HTML)) {
      return "";
    }
    byte[] bytes =
        ContentCodings.decodeStart(
            response.headers(), response.payload(), Math.min(most, MAX_PAGE_BYTES));
    return new String(bytes, 0, Math.min(bytes.length, most), ISO_8859_1);
  }

  boolean isInconclusive() {
    return mismatches > allowedShare * (double) judged;
  }

  void report(List<String> errors, List<String> warnings) {
    String count =
        "the baselines did not answer " + mismatches + " of " + judged + " requests as recorded";
    if (isInconclusive()) {
      errors.add(
          count
              + ", which is over the "
              + Units.formatShare(allowedShare)
              + " of --allow-mismatches; the first is "
              + first);
    } else if (mismatches > 0) {
      warnings.add(count + "; the first is " + first);
    }
    if (2 * unlike > judged && !isInconclusive()) {
      warnings.add(
          "the baseline's bodies have few words of the recorded ones in "
              + unlike
              + " of "
              + judged
              + " requests; check that they are no refusals");
    }
    if (2 * failed > unrecorded + judged) {
      // A gateway gives the same page for every instance that is down.
      (failed == unrecorded + judged && allowedShare < 1 ? errors : warnings)
          .add(
              "the baseline, or a proxy before it, failed "
                  + failed
                  + " of "
                  + (unrecorded + judged)
                  + " requests with 5xx, so little but error pages was compared");
    }
    if (2 * refused > unrecorded + judged) {
      warnings.add(
          "the baseline refused "
              + refused
              + " of "
              + (unrecorded + judged)
              + " requests with 401 or 403, so mostly refusals were compared");
    }
  }
}
