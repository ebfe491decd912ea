package dev.hrrs.content.spi.alignment;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * Finds what two sequences have in common, in order. Items that each side has once are anchors, as
 * in a patience diff, so the work is near linear.
 */
public final class SequenceAlignment {

  /** The largest table that is filled to line up one gap between anchors. */
  static final int MAX_CELLS = 40_000;

  private static final int MAX_DEPTH = 6;

  /** How well two items go together; 0 or less if they must not be paired. */
  interface Score {
    double of(int first, int second);
  }

  private final long[] first;
  private final long[] second;
  private final int[] partners;

  private SequenceAlignment(long[] first, long[] second) {
    this.first = first;
    this.second = second;
    this.partners = new int[first.length];
    Arrays.fill(partners, -1);
  }

  /** For each item of the first, the position of the equal item of the second, or -1. */
  public static int[] of(long[] first, long[] second) {
    SequenceAlignment alignment = new SequenceAlignment(first, second);
    alignment.align(new Gap(0, first.length, 0, second.length), 0);
    return alignment.partners;
  }

  private void align(Gap whole, int depth) {
    Gap gap = whole.pairEqualEnds((i, j) -> first[i] == second[j] ? 1 : 0, partners);
    if (gap.cells() <= MAX_CELLS) {
      gap.pairBest((i, j) -> first[i] == second[j] ? 1 : 0, partners);
      return;
    }
    Map<Long, Integer> theirs = positionsOfUnique(second, gap.otherFrom(), gap.otherTo());
    int[] unique = new int[gap.to() - gap.from()];
    Arrays.fill(unique, -1);
    positionsOfUnique(first, gap.from(), gap.to())
        .forEach((item, i) -> unique[i - gap.from()] = theirs.getOrDefault(item, -1));
    BitSet anchors = longestIncreasing(unique);
    anchors.stream().forEach(i -> partners[gap.from() + i] = unique[i]);
    if (!anchors.isEmpty() && depth < MAX_DEPTH) {
      gap.split(i -> partners[i]).forEach(inner -> align(inner, depth + 1));
    }
  }

  private static Map<Long, Integer> positionsOfUnique(long[] items, int from, int to) {
    Map<Long, Integer> positions = new HashMap<>();
    for (int i = from; i < to; i++) {
      positions.merge(items[i], i, (one, another) -> -1);
    }
    positions.values().removeIf(position -> position < 0);
    return positions;
  }

  /** The positions of a longest run of rising values. Negative values are left out. */
  static BitSet longestIncreasing(int[] values) {
    int[] ends = new int[values.length];
    int[] previous = new int[values.length];
    int length = 0;
    for (int i = 0; i < values.length; i++) {
      if (values[i] < 0) {
        continue;
      }
      int low = 0;
      for (int high = length; low < high; ) {
        int middle = (low + high) >>> 1;
        if (values[ends[middle]] < values[i]) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      previous[i] = low == 0 ? -1 : ends[low - 1];
      ends[low] = i;
      length = Math.max(length, low + 1);
    }
    BitSet run = new BitSet();
    for (int i = length == 0 ? -1 : ends[length - 1]; i >= 0; i = previous[i]) {
      run.set(i);
    }
    return run;
  }
}
