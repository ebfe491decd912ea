package dev.hrrs.diff.internal;

import static java.util.Objects.requireNonNullElseGet;

import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Finding;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Gathers noise and suspicions over a run, in bounded memory. Which suspicions are findings is
 * known only at its end.
 */
public final class FindingCollector {

  private static final int MAX_SUSPECTS = 20_000;
  private static final int MAX_EDITS_AT_A_SITE = 50;
  private static final int MAX_SUSPECTS_AT_A_SITE = 400;
  private static final int MAX_COMMAND_CHARS = 16 << 10;
  private static final long ALL_COMMAND_CHARS = 8 << 20;

  /** What is like noise is asked for again only so often, or a noisy route would always be. */
  private static final int MAX_ASKED_IF_SIMILAR = 5;

  /** A candidate that slips this often where no baseline does has a fault that comes and goes. */
  private static final int SLIPS_OF_A_STATUS = 3;

  private static final int SLIPS_OF_A_VALUE = 5;

  /** What became of a suspicion when the instances were asked again. */
  public enum Outcome {
    NOT_ASKED,
    CONFIRMED,
    GONE
  }

  private record Key(
      LearnedNoise.Spot spot, boolean vouched, List<String> edit, boolean gone, boolean usual) {}

  private static final class Suspect {
    final SuspectedChange first;
    final boolean gone;
    long count;
    boolean confirmed;
    boolean manyEdits;

    Suspect(SuspectedChange first, boolean gone) {
      this.first = first;
      this.gone = gone;
    }
  }

  private static final class SiteCounts {
    int suspects;
    int asked;
    long all;
    long confirmed;
    long gone;
    long requests;
    long flakyRequests;
  }

  private final LearnedNoise noise = new LearnedNoise();
  private final CorrelatedValues correlated = new CorrelatedValues();
  private final Map<Key, Suspect> suspects = new LinkedHashMap<>();
  private final Map<SuspectedChange.Site, SiteCounts> sites = new HashMap<>();
  private final Map<LearnedNoise.Spot, Long> spots = new HashMap<>();
  private final Set<List<String>> confirmedEdits = new HashSet<>();
  private long commandChars;
  private long flakyStatuses;

  public LearnedNoise noise() {
    return noise;
  }

  CorrelatedValues correlated() {
    return correlated;
  }

  private SiteCounts countsAt(SuspectedChange suspicion) {
    return requireNonNullElseGet(sites.get(suspicion.site()), SiteCounts::new);
  }

  LearnedNoise.Excuse excuse(SuspectedChange suspicion) {
    return !suspicion.vouched() && correlated.explain(suspicion.change())
        ? LearnedNoise.Excuse.SAME_PLACE
        : noise.excuse(
            suspicion,
            spots.getOrDefault(LearnedNoise.Spot.of(suspicion.site(), suspicion.change()), 0L),
            countsAt(suspicion).all);
  }

  /** Whether asking again could change what is reported. */
  boolean isInDoubt(SuspectedChange suspicion) {
    SiteCounts counts = countsAt(suspicion);
    return switch (excuse(suspicion)) {
      case SAME_PLACE -> false;
      case SIMILAR ->
          counts.asked < MAX_ASKED_IF_SIMILAR
              || (counts.confirmed == 0 && !noise.isUsualValue(suspicion));
      case NONE -> counts.confirmed <= counts.gone && !confirmedEdits.contains(suspicion.edit());
    };
  }

  /** Whether it is a finding, as far as noise is known by now. */
  boolean stands(SuspectedChange suspicion, boolean confirmed) {
    SiteCounts counts = countsAt(suspicion);
    return switch (excuse(suspicion)) {
      case SAME_PLACE -> false;
      // Among thousands of noisy rows, a few agree each time by chance.
      case SIMILAR ->
          confirmed
              && (counts.gone <= 2 * Math.max(1, counts.confirmed)
                  || !noise.isUsualValue(suspicion));
      case NONE -> true;
    };
  }

  /** Takes the suspicions of one request. */
  public void add(List<SuspectedChange> suspicions, Function<SuspectedChange, Outcome> outcomes) {
    Set<List<Object>> counted = new HashSet<>();
    for (SuspectedChange given : suspicions) {
      Outcome outcome = outcomes.apply(given);
      boolean gone = outcome == Outcome.GONE;
      Suspect suspect = suspectFor(given, gone);
      if (suspect == null) {
        continue;
      }
      SiteCounts counts = countsAt(suspect.first);
      counts.all++;
      counts.confirmed += outcome == Outcome.CONFIRMED ? 1 : 0;
      counts.gone += gone ? 1 : 0;
      counts.asked += outcome != Outcome.NOT_ASKED && counted.add(List.of(counts)) ? 1 : 0;
      if (counted.add(List.of(counts, gone))) {
        counts.requests += gone ? 0 : 1;
        counts.flakyRequests += gone ? 1 : 0;
        flakyStatuses += gone && given.isAboutStatus() ? 1 : 0;
      }
      if (counted.add(List.of(suspect))) {
        suspect.count++;
        spots.merge(
            LearnedNoise.Spot.of(suspect.first.site(), suspect.first.change()), 1L, Long::sum);
      }
      suspect.manyEdits |= !suspect.first.change().isSameEdit(given.change());
      suspect.confirmed |= outcome == Outcome.CONFIRMED;
      if (outcome == Outcome.CONFIRMED
          && !given.change().layout().isEmpty()
          && confirmedEdits.size() < MAX_SUSPECTS) {
        confirmedEdits.add(given.edit());
      }
    }
  }

  /**
   * The fuller it is, the more suspicions share one entry. Null for noise that there is no room
   * for.
   */
  private @Nullable Suspect suspectFor(SuspectedChange given, boolean gone) {
    Suspect known = suspects.get(keyOf(given, given.edit(), gone));
    known = known != null ? known : suspects.get(keyOf(given, List.of(), gone));
    int atSite = countsAt(given).suspects;
    boolean full = suspects.size() >= MAX_SUSPECTS;
    if (known != null || (!full && atSite < MAX_SUSPECTS_AT_A_SITE)) {
      return known != null
          ? known
          : register(given, atSite < MAX_EDITS_AT_A_SITE ? given.edit() : List.of(), gone);
    }
    if (excuse(given) == LearnedNoise.Excuse.SAME_PLACE) {
      return null;
    }
    SuspectedChange rest =
        new SuspectedChange(
            given.route(),
            given.group(),
            given.url(),
            given.change().asFurther(suspects.size() >= 2 * MAX_SUSPECTS && atSite == 0),
            given.vouched(),
            given.candidate(),
            given.record(),
            given.curl());
    known = suspects.get(keyOf(rest, List.of(), gone));
    return known != null ? known : register(rest, List.of(), gone);
  }

  /**
   * An entry that several share is judged by its first, so the usual values get none with others.
   */
  private Key keyOf(SuspectedChange suspicion, List<String> edit, boolean gone) {
    return new Key(
        LearnedNoise.Spot.of(suspicion.site(), suspicion.change()),
        suspicion.vouched(),
        edit,
        gone,
        noise.isUsualValue(suspicion));
  }

  private Suspect register(SuspectedChange given, List<String> edit, boolean gone) {
    String command = given.curl().get();
    boolean fits = command.length() <= (commandChars < ALL_COMMAND_CHARS ? MAX_COMMAND_CHARS : 200);
    String curl = fits ? command : "# too long to keep; see hrrs inspect --id ID --curl";
    commandChars += curl.length();
    // The supplier holds the request.
    Suspect suspect =
        new Suspect(
            new SuspectedChange(
                given.route(),
                given.group(),
                given.url(),
                given.change(),
                given.vouched(),
                given.candidate(),
                given.record(),
                () -> curl),
            gone);
    suspects.put(keyOf(given, edit, gone), suspect);
    sites.computeIfAbsent(given.site(), unused -> new SiteCounts()).suspects++;
    return suspect;
  }

  private boolean slipsOften(SuspectedChange suspicion) {
    return !noise.isKnownFor(suspicion)
        && (suspicion.isAboutStatus()
            ? flakyStatuses >= SLIPS_OF_A_STATUS
            : countsAt(suspicion).flakyRequests >= SLIPS_OF_A_VALUE);
  }

  public List<Finding> findings() {
    return group(
        suspect ->
            stands(suspect.first, suspect.confirmed)
                && (!suspect.gone || slipsOften(suspect.first)));
  }

  List<Finding> flaky() {
    return group(
        suspect -> suspect.gone && stands(suspect.first, false) && !slipsOften(suspect.first));
  }

  private List<Finding> group(Predicate<Suspect> wanted) {
    FindingGroups groups = new FindingGroups();
    for (Suspect suspect : suspects.values()) {
      SiteCounts counts = countsAt(suspect.first);
      if (wanted.test(suspect)) {
        groups.add(
            suspect.first,
            suspect.count,
            suspect.manyEdits,
            counts.requests + counts.flakyRequests);
      }
    }
    return groups.findings();
  }

  /** With the places where the baselines agreed, but noise from elsewhere explains the change. */
  public List<DiffSummary.Noise> listNoise() {
    Set<DiffSummary.Noise> all = new LinkedHashSet<>(noise.list());
    suspects.values().stream()
        .filter(suspect -> !stands(suspect.first, suspect.confirmed))
        .forEach(
            suspect ->
                all.add(
                    new DiffSummary.Noise(
                        suspect.first.group(),
                        suspect.first.change().path(),
                        suspect.first.change().kind().asNoise())));
    return List.copyOf(all);
  }

  /**
   * The bytes of bodies that were compared, but whose changes noise from elsewhere explains, by
   * group.
   */
  Map<String, Long> excusedBytes() {
    return suspects.values().stream()
        .filter(
            suspect ->
                !suspect.first.change().path().matches("(?s)status|headers.*")
                    && !stands(suspect.first, suspect.confirmed))
        .collect(
            Collectors.toMap(
                suspect -> suspect.first.group(),
                suspect -> suspect.count * suspect.first.change().size(),
                Long::sum));
  }
}
