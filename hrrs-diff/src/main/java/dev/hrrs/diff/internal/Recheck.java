package dev.hrrs.diff.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.diff.internal.compare.Change;
import dev.hrrs.replayer.Answer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * A request that differed and is being asked again, so that an application's background work is not
 * taken for a change.
 */
final class Recheck {

  /** At once, and then in another second, so that what follows the clock moves too. */
  private static final List<Duration> DELAYS = List.of(Duration.ZERO, Duration.ofMillis(1100));

  final String group;
  private final RecordedResponse firstBaseline;
  private final int firstCandidateStatus;
  private final boolean followsWrite;
  private final List<SuspectedChange> all;
  private final Set<SuspectedChange> gone = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Set<SuspectedChange> confirmed = Collections.newSetFromMap(new IdentityHashMap<>());
  private int asked;

  /**
   * {@code followsWrite} if a write was just redirected, so that the page may show a message just
   * once.
   */
  Recheck(String group, RoundJudge.Result first, Answer candidate, boolean followsWrite) {
    this.group = group;
    this.firstBaseline = first.baseline();
    this.firstCandidateStatus = candidate.sample().status();
    this.followsWrite = followsWrite;
    this.all = new ArrayList<>(first.suspicions());
  }

  long footprint() {
    return firstBaseline.payload().size() + 1000L * all.size();
  }

  boolean isFirstRepeat() {
    return asked == 1;
  }

  /** Returns false if it has been asked often enough. */
  boolean askAgain(List<Answer> answers) {
    if (asked == DELAYS.size()) {
      return false;
    }
    Duration delay = DELAYS.get(asked++);
    answers.forEach(answer -> answer.askAgain(delay));
    return true;
  }

  /**
   * Returns false if the new answers are about something else, as those to a link that works once
   * are.
   */
  boolean weigh(
      RoundJudge.Result again,
      RoundJudge judge,
      FindingCollector evidence,
      HttpRequestRecord request) {
    int status = again.baseline().status();
    if (!again.baselinesHaveOneStatus()
        || (status != firstBaseline.status()
            && (status != firstCandidateStatus || status >= 400))) {
      return false;
    }
    Set<List<Object>> marks = new HashSet<>();
    again.suspicions().forEach(suspicion -> marks.addAll(marksOf(suspicion, true, true)));
    List<Change> moved = null;
    boolean uncovered = false;
    for (SuspectedChange suspicion : remaining()) {
      Change change = suspicion.change();
      if (!Collections.disjoint(
          marks,
          marksOf(
              suspicion,
              !change.isBetweenGeneratedValues(),
              evidence.excuse(suspicion) == LearnedNoise.Excuse.NONE))) {
        confirmed.add(suspicion);
        continue;
      }
      moved =
          moved != null ? moved : judge.changesBetween(firstBaseline, again.baseline(), request);
      boolean shownOnce =
          (change.kind().isPresence()
                  && (followsWrite || change.path().startsWith("headers.set-cookie")))
              || moved.stream().anyMatch(since -> takesAway(since, change));
      confirmed.remove(suspicion);
      // Another status hides whether the rest still differs.
      if (!shownOnce
          && (suspicion.isAboutStatus()
              || again.suspicions().stream().noneMatch(SuspectedChange::isAboutStatus))) {
        gone.add(suspicion);
        uncovered |= suspicion.isAboutStatus();
      }
    }
    if (uncovered) {
      all.addAll(again.suspicions());
    }
    return true;
  }

  /**
   * Whether a baseline has since lost the place of a change, or put there words that no instance
   * had.
   */
  private static boolean takesAway(Change since, Change change) {
    boolean samePath = since.path().equals(change.path());
    return switch (since.kind()) {
      case MISSING, TYPE -> change.path().startsWith(since.path());
      case VALUE ->
          samePath
              && since.shape() == Change.Shape.OTHER
              && since.from().contains(change.from())
              && !since.to().equals(change.to());
      default -> false;
    };
  }

  /**
   * What a suspicion is known again by. A hash of the time is another one each time, and so is not
   * known by its place.
   */
  private static List<List<Object>> marksOf(
      SuspectedChange suspicion, boolean byPlace, boolean inAnyRow) {
    Change change = suspicion.change();
    List<List<Object>> marks = new ArrayList<>();
    marks.add(
        List.of(
            suspicion.candidate(),
            suspicion.site(),
            change.row(),
            change.context(),
            change.from()));
    if (byPlace) {
      marks.add(List.of(suspicion.candidate(), suspicion.site(), change.row(), change.context()));
    }
    if (byPlace && inAnyRow) {
      marks.add(List.of(suspicion.candidate(), suspicion.site()));
      marks.add(List.of(suspicion.candidate(), suspicion.edit()));
    }
    return marks;
  }

  List<SuspectedChange> remaining() {
    return all.stream().filter(suspicion -> !gone.contains(suspicion)).toList();
  }

  boolean isConfirmed(SuspectedChange suspicion) {
    return confirmed.contains(suspicion);
  }

  void conclude(FindingCollector evidence) {
    evidence.add(
        all,
        suspicion ->
            gone.contains(suspicion)
                ? FindingCollector.Outcome.GONE
                : confirmed.contains(suspicion)
                    ? FindingCollector.Outcome.CONFIRMED
                    : FindingCollector.Outcome.NOT_ASKED);
  }
}
