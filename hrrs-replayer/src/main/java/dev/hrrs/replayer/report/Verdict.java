package dev.hrrs.replayer.report;

import dev.hrrs.replayer.Gate;
import dev.hrrs.replayer.GroupSummary;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.internal.RunFacts;
import java.util.List;

/** The answer of a replay in a sentence, and the gates that it rests on. */
public record Verdict(boolean failed, String headline, List<Gate.Result> gates) {
  public static Verdict of(ReplaySummary summary, List<Gate> gates) {
    List<Gate.Result> results = gates.stream().map(gate -> gate.judge(summary)).toList();
    long failed = results.stream().filter(Gate.Result::failed).count();
    GroupSummary total = summary.total();
    if (total.responses() == 0) {
      return new Verdict(true, "Failed: no request got a response", results);
    }
    long unsent = summary.notes().getOrDefault(RunFacts.WRITES_NOT_SENT, 0L);
    String but = unsent == 0 ? "" : "; " + unsent + " writes were not sent";
    if (!gates.isEmpty()) {
      return new Verdict(
          failed > 0,
          failed > 0
              ? "Failed: " + failed + " of " + gates.size() + " gates"
              : "Passed: " + gates.size() + " of " + gates.size() + " gates" + but,
          results);
    }
    return new Verdict(
        false,
        (total.errors() == 0 && total.mismatches() == 0
                ? "Finished with no errors"
                : "Finished with "
                    + total.errors()
                    + " errors and "
                    + total.mismatches()
                    + " mismatches")
            + but,
        results);
  }
}
