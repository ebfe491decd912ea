package dev.hrrs.diff.internal;

import dev.hrrs.api.internal.Text;
import dev.hrrs.api.internal.Units;
import dev.hrrs.replayer.Answer;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.internal.Routes;
import java.util.List;

/**
 * Counts the requests that a baseline did not answer as recorded, since equal refusals prove
 * nothing.
 */
final class BaselineCheck {

  private final double allowedShare;
  private long judged;
  private long mismatches;
  private long unrecorded;
  private long refused;
  private String first = "";

  BaselineCheck(double allowedShare) {
    this.allowedShare = allowedShare;
  }

  /** Static files need no login, and would only water the share down. */
  void add(List<Answer> baselines) {
    if (baselines.isEmpty() || Routes.isStaticFile(baselines.get(0).recorded())) {
      return;
    }
    Sample any = baselines.get(0).sample();
    if (any.recordedStatus() == 0) {
      unrecorded++;
      refused += any.status() == 401 || any.status() == 403 ? 1 : 0;
      return;
    }
    judged++;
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
                        + (sample.misdirected() ? " to another place" : "")
                        + " from "
                        + sample.target();
              }
            });
  }

  /** A 200 in the place of a 304 has more to compare, and not less. */
  private static boolean isMismatch(Answer answer) {
    Sample sample = answer.sample();
    return Rounds.wasNotSent(answer)
        || (sample.isMismatch() && !(sample.recordedStatus() == 304 && sample.status() == 200));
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
