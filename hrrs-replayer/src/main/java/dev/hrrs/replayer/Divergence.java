package dev.hrrs.replayer;

import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One cause for which sessions first left the recording. No text in it holds a secret, and one that
 * doesn't apply is empty.
 *
 * @param count how many sessions left here; a request of no session counts as one
 * @param request the method and the route
 * @param firstRecord the id of the first record that it happened to
 * @param recorded the recorded status, with the place of a redirect
 * @param live the same for the target, or why there is none
 * @param liveAnswer the start of what the target said
 * @param missingValue a value that went as recorded, and the response that should have had it
 * @param likelyFix the likely cause, and what to do about it
 */
public record Divergence(
    long count,
    String request,
    String firstRecord,
    String recorded,
    String live,
    String liveAnswer,
    String missingValue,
    String likelyFix) {
  /** The same cause for this many more sessions. */
  public Divergence plus(long more) {
    return new Divergence(
        count + more, request, firstRecord, recorded, live, liveAnswer, missingValue, likelyFix);
  }

  /** Adds up those with the same cause, and puts the most frequent first. */
  public static List<Divergence> merge(Collection<Divergence> divergences) {
    Map<List<String>, Divergence> byCause = new LinkedHashMap<>();
    for (Divergence each : divergences) {
      byCause.merge(
          List.of(each.request, each.recorded, each.live, each.missingValue),
          each,
          (first, next) -> first.plus(next.count));
    }
    return byCause.values().stream()
        .sorted(Comparator.comparingLong(Divergence::count).reversed())
        .toList();
  }
}
