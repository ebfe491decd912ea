package dev.hrrs.content.spi.alignment;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Pairs the items of two versions of a list, so that one row more or less leaves the others with
 * their own. Unlike {@link Alignment}, which says how sure one value's counterpart is, it accounts
 * for every item. Equal items pair first, then those that share what no other item shows, and the
 * rest by likeness between their neighbours.
 */
public final class ListAlignment {

  /** A field that mostly fails to pair items pairs the others by chance. */
  private static final double MIN_VOTE = 0.4;

  /**
   * With more unpaired items than this, their features don't fit into memory, and they pair in
   * order.
   */
  public static final long MAX_WITH_FEATURES = Runtime.getRuntime().maxMemory() / 12_000;

  private record Vote(int first, int second, double weight) {}

  private final List<? extends ListItem> first;
  private final List<? extends ListItem> second;
  private final int[] partners;
  private final BitSet taken = new BitSet();
  private boolean reordered;

  public ListAlignment(List<? extends ListItem> first, List<? extends ListItem> second) {
    this.first = first;
    this.second = second;
    this.partners = new int[first.size()];
    Arrays.fill(partners, -1);
    Gap rest = new Gap(0, first.size(), 0, second.size()).pairEqualEnds(this::equal, partners);
    noteTaken();
    if (rest.cells() > 1) {
      pairUnique(item -> List.of(new ListItem.Feature(0, item.hash(), true)), false);
      pairUnique(item -> List.of(new ListItem.Feature(0, item.roughHash(), true)), false);
      if (first.size() + second.size() - 2L * taken.cardinality() <= MAX_WITH_FEATURES) {
        pairUnique(ListItem::features, true);
      }
    }
    BitSet anchors = SequenceAlignment.longestIncreasing(partners);
    reordered = anchors.cardinality() < taken.cardinality();
    rest.split(i -> anchors.get(i) ? partners[i] : -1).forEach(this::pairInOrder);
    pairMovedEquals();
  }

  /** The position in the second list of the first list's item, or -1. */
  public int partnerOf(int item) {
    return partners[item];
  }

  /** Whether items that are surely the same stand in another order. */
  public boolean isReordered() {
    return reordered;
  }

  public int[] onlyInFirst() {
    return IntStream.range(0, partners.length).filter(i -> partners[i] < 0).toArray();
  }

  public int[] onlyInSecond() {
    return IntStream.range(0, second.size()).filter(j -> !taken.get(j)).toArray();
  }

  /** Pairs two items that are left over. */
  public void pair(int item, int other) {
    partners[item] = other;
    taken.set(other);
  }

  private double equal(int i, int j) {
    return first.get(i).hash() == second.get(j).hash() ? 1 : 0;
  }

  private void noteTaken() {
    Arrays.stream(partners).filter(j -> j >= 0).forEach(taken::set);
  }

  private void pairUnique(Function<ListItem, List<ListItem.Feature>> features, boolean weighs) {
    Map<ListItem.Feature, Integer> ours = soleHolders(first, onlyInFirst(), features);
    Map<ListItem.Feature, Integer> theirs = soleHolders(second, onlyInSecond(), features);
    Map<Long, double[]> foundAndAll = new HashMap<>();
    for (ListItem.Feature feature : (ours.size() <= theirs.size() ? ours : theirs).keySet()) {
      double[] counts = foundAndAll.computeIfAbsent(feature.field(), unused -> new double[2]);
      counts[0] += ours.containsKey(feature) && theirs.containsKey(feature) ? 1 : 0;
      counts[1]++;
    }
    Map<Long, Vote> votes = new HashMap<>();
    ours.forEach(
        (feature, i) -> {
          Integer j = theirs.get(feature);
          if (j != null && first.get(i).kind().equals(second.get(j).kind())) {
            double[] counts = requireNonNull(foundAndAll.get(feature.field()));
            double weight = weighs ? counts[0] / counts[1] * (feature.isWord() ? 2 : 1) : 1;
            votes.merge(
                (long) i * second.size() + j,
                new Vote(i, j, weight),
                (one, more) -> new Vote(i, j, one.weight() + more.weight()));
          }
        });
    List<Vote> ranked = new ArrayList<>(votes.values());
    ranked.sort(
        Comparator.comparingDouble((Vote vote) -> -vote.weight())
            .thenComparingInt(vote -> Math.abs(vote.first() - vote.second())));
    for (Vote vote : ranked) {
      if (vote.weight() >= MIN_VOTE
          && partners[vote.first()] < 0
          && !taken.get(vote.second())
          && !(weighs && isWorseThanItsPosition(vote))) {
        pair(vote.first(), vote.second());
      }
    }
  }

  /** Two rows may have swapped one value, such as a rank, and still be where they were. */
  private boolean isWorseThanItsPosition(Vote vote) {
    int i = vote.first();
    return i != vote.second()
        && first.size() == second.size()
        && !taken.get(i)
        && equal(i, vote.second()) == 0
        && likeness(first.get(i), second.get(i))
            >= likeness(first.get(i), second.get(vote.second()));
  }

  private static Map<ListItem.Feature, Integer> soleHolders(
      List<? extends ListItem> items,
      int[] positions,
      Function<ListItem, List<ListItem.Feature>> features) {
    Map<ListItem.Feature, Integer> holders = new HashMap<>();
    for (int position : positions) {
      for (ListItem.Feature feature : features.apply(items.get(position))) {
        holders.merge(feature, position, (one, other) -> one.equals(other) ? one : -1);
      }
    }
    holders.values().removeIf(position -> position < 0);
    return holders;
  }

  private void pairInOrder(Gap gap) {
    if (gap.cells() == 1 && partners[gap.from()] < 0 && !taken.get(gap.otherFrom())) {
      pair(gap.from(), gap.otherFrom());
      return;
    }
    int[] ours = IntStream.range(gap.from(), gap.to()).filter(i -> partners[i] < 0).toArray();
    int[] theirs =
        IntStream.range(gap.otherFrom(), gap.otherTo()).filter(j -> !taken.get(j)).toArray();
    int[] found = new int[ours.length];
    Arrays.fill(found, -1);
    Gap rest =
        new Gap(0, ours.length, 0, theirs.length)
            .pairEqualEnds((i, j) -> equal(ours[i], theirs[j]), found);
    SequenceAlignment.Score score =
        (i, j) -> {
          ListItem one = first.get(ours[i]);
          ListItem other = second.get(theirs[j]);
          return one.kind().equals(other.kind())
              ? 1 + likeness(one, other) + equal(ours[i], theirs[j])
              : ours.length == theirs.length ? 0.01 : 0;
        };
    if (rest.cells() <= SequenceAlignment.MAX_CELLS) {
      rest.pairBest(score, found);
    } else {
      pairLongRun(rest, score, found);
    }
    for (int i = 0; i < ours.length; i++) {
      if (found[i] >= 0) {
        pair(ours[i], theirs[found[i]]);
      }
    }
  }

  /** Goes along both sides, and leaves an item of the longer one out where its next fits better. */
  private static void pairLongRun(Gap gap, SequenceAlignment.Score score, int[] found) {
    for (int i = gap.from(), j = gap.otherFrom(); i < gap.to() && j < gap.otherTo(); ) {
      int surplus = (gap.to() - i) - (gap.otherTo() - j);
      if (surplus > 0 && score.of(i + 1, j) > score.of(i, j)) {
        i++;
      } else if (surplus < 0 && score.of(i, j + 1) > score.of(i, j)) {
        j++;
      } else {
        found[i++] = j++;
      }
    }
  }

  private void pairMovedEquals() {
    Map<Long, Deque<Integer>> free = new HashMap<>();
    for (int j : onlyInSecond()) {
      free.computeIfAbsent(second.get(j).hash(), unused -> new ArrayDeque<>(1)).add(j);
    }
    for (int i : onlyInFirst()) {
      Deque<Integer> equals = free.get(first.get(i).hash());
      if (equals != null && !equals.isEmpty()) {
        pair(i, equals.remove());
        reordered = true;
      }
    }
  }

  /** The share of their features that two items have in common. */
  public static double likeness(ListItem one, ListItem other) {
    List<ListItem.Feature> ours = one.features();
    List<ListItem.Feature> theirs = other.features();
    int shared = 0;
    for (ListItem.Feature feature : ours) {
      shared += theirs.contains(feature) ? 1 : 0;
    }
    return ours.isEmpty() ? 0 : (double) shared / Math.max(ours.size(), theirs.size());
  }
}
