package dev.hrrs.diff.internal;

import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.internal.compare.Change;
import dev.hrrs.diff.internal.compare.ChangeKind;
import dev.hrrs.streams.spi.LruMap;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What the baselines differed in over a run, in bounded memory. It explains a change where they
 * happened to agree, as a coin or a short time does.
 */
public final class LearnedNoise {

  /** How far noise explains a change. */
  enum Excuse {
    NONE,
    /**
     * Something like it is noise, so it is too, unless it is the same each time that it is asked
     * for.
     */
    SIMILAR,
    SAME_PLACE
  }

  private static final int MAX_ENTRIES = 100_000;

  /** So many rows vary at one path that it is the column, and not the rows. */
  private static final int ROWS_OF_A_COLUMN = 10;

  private static final int ROWS_THAT_COME_AND_GO = 3;
  private static final int URLS_OF_A_ROUTE = 3;
  private static final int MAX_VALUES = 64;

  /** One token of one row. */
  record Spot(SuspectedChange.Site site, String row, String context, Change.Shape shape) {
    /** One 503 of a baseline excuses no 404. */
    static Spot of(SuspectedChange.Site site, Change change) {
      return new Spot(
          site,
          change.path().equals("status") ? change.to() : change.row(),
          change.context(),
          change.shape());
    }
  }

  private static final class Column {
    final Map<Change.Shape, Set<String>> rows = new EnumMap<>(Change.Shape.class);
    final Set<Integer> values = new HashSet<>(2);
    long count;
  }

  private static final class SpotNoise {
    final Set<Integer> urls = new HashSet<>(2);
    long count;
  }

  private static final class LayoutPiece {
    final Set<String> groups = new HashSet<>(2);
    long count;
  }

  private boolean statusVaries;
  private final Set<DiffSummary.Noise> listed = new LinkedHashSet<>();
  private final Map<Spot, SpotNoise> spots =
      new LruMap<>(Math.min(MAX_ENTRIES, Runtime.getRuntime().maxMemory() / 10_000));
  private final Map<SuspectedChange.Site, Column> columns = new LruMap<>(MAX_ENTRIES / 4);
  private final Map<String, LayoutPiece> layouts = new LruMap<>(MAX_ENTRIES / 4);

  public void learn(String route, String group, int url, Change change) {
    list(group, change);
    if (change.kind() == ChangeKind.CLOCK) {
      return;
    }
    SuspectedChange.Site site =
        new SuspectedChange.Site(route, change.path(), change.kind().asNoise());
    SpotNoise spot = spots.computeIfAbsent(Spot.of(site, change), unused -> new SpotNoise());
    spot.count++;
    if (spot.urls.size() < URLS_OF_A_ROUTE) {
      spot.urls.add(url);
    }
    statusVaries |= change.path().equals("status");
    Column column = columns.computeIfAbsent(site, unused -> new Column());
    Set<String> rows = column.rows.computeIfAbsent(change.shape(), unused -> new HashSet<>(2));
    column.count++;
    if (column.values.size() < MAX_VALUES && change.shape() != Change.Shape.GENERATED) {
      Collections.addAll(column.values, change.from().hashCode(), change.to().hashCode());
    }
    if (rows.size() < ROWS_OF_A_COLUMN) {
      rows.add(change.row());
    }
    if (!change.layout().isEmpty()) {
      LayoutPiece piece = layouts.computeIfAbsent(layoutKey(change), unused -> new LayoutPiece());
      piece.count++;
      if (piece.groups.size() < 2) {
        piece.groups.add(group);
      }
    }
  }

  private void list(String group, Change change) {
    if (listed.size() < MAX_ENTRIES) {
      listed.add(new DiffSummary.Noise(group, change.path(), change.kind().asNoise()));
    }
  }

  private static String layoutKey(Change change) {
    return change.kind().asNoise() + ' ' + change.shape() + ' ' + change.layout();
  }

  /** {@code atSpot} and {@code atSite} count how often only the candidate differed there. */
  Excuse excuse(SuspectedChange suspicion, long atSpot, long atSite) {
    Change change = suspicion.change();
    SuspectedChange.Site site = suspicion.site();
    boolean generated = change.shape() == Change.Shape.GENERATED;
    LayoutPiece piece = change.layout().isEmpty() ? null : layouts.get(layoutKey(change));
    SpotNoise spot = spots.get(Spot.of(site, change));
    boolean shared = piece != null && piece.groups.size() > 1;
    long seen = Math.max(spot == null ? 0 : spot.count, piece != null && shared ? piece.count : 0);
    if (seen > 0
        && !change.row().equals(Change.FURTHER_ROWS)
        && (!suspicion.vouched() || isByChance(atSpot, seen))) {
      boolean here =
          shared
              || (spot != null
                  && (spot.urls.contains(suspicion.url()) || spot.urls.size() == URLS_OF_A_ROUTE));
      return !suspicion.isAboutStatus() && (!suspicion.vouched() || (here && !generated))
          ? Excuse.SAME_PLACE
          : Excuse.SIMILAR;
    }
    if (change.kind() == ChangeKind.ORDER) {
      // Items whose own values vary, or that come and go, may land in another order by chance.
      return Stream.of("value", "presence")
              .anyMatch(
                  kind ->
                      columns.containsKey(
                          new SuspectedChange.Site(site.route(), site.path() + "[*]", kind)))
          ? Excuse.SIMILAR
          : Excuse.NONE;
    }
    Column column = columns.get(site);
    boolean wholeColumn =
        column != null
            && !(generated && suspicion.vouched())
            && column.rows.getOrDefault(change.shape(), Set.of()).size()
                >= (change.kind().isPresence() ? ROWS_THAT_COME_AND_GO : ROWS_OF_A_COLUMN)
            && isByChance(atSite, column.count)
            && (isUsualValue(suspicion)
                || !suspicion.vouched()
                || 4L * column.values.size() > Math.min(column.count, 2 * MAX_VALUES));
    return wholeColumn ? Excuse.SIMILAR : Excuse.NONE;
  }

  /**
   * Among equal instances the candidate is the odd one at most half as often as the baselines
   * differ. Far more than that is a change, though a baseline once had a glitch in the same place.
   */
  private static boolean isByChance(long candidateWasOdd, long baselinesDiffered) {
    return candidateWasOdd <= 4 + 3 * baselinesDiffered;
  }

  /** Whether the baselines ever differed there, or for a status anywhere. */
  boolean isKnownFor(SuspectedChange suspicion) {
    return suspicion.isAboutStatus() ? statusVaries : columns.containsKey(suspicion.site());
  }

  /** Baselines that agree by chance agree on one of the usual values. */
  boolean isUsualValue(SuspectedChange suspicion) {
    Column column = columns.get(suspicion.site());
    return column == null
        || suspicion.change().kind() != ChangeKind.VALUE
        || column.values.contains(suspicion.change().from().hashCode());
  }

  List<DiffSummary.Noise> list() {
    return List.copyOf(listed);
  }
}
