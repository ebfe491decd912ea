package dev.hrrs.content.spi.alignment;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** A stretch of each of two sequences, between items that are already paired. */
record Gap(int from, int to, int otherFrom, int otherTo) {

  long cells() {
    return (long) (to - from) * (otherTo - otherFrom);
  }

  /** Pairs what is equal at the start and the end, and returns the rest. */
  Gap pairEqualEnds(SequenceAlignment.Score equal, int[] partners) {
    int start = 0;
    int shorter = Math.min(to - from, otherTo - otherFrom);
    for (; start < shorter && equal.of(from + start, otherFrom + start) > 0; start++) {
      partners[from + start] = otherFrom + start;
    }
    int end = 0;
    for (; start + end < shorter && equal.of(to - 1 - end, otherTo - 1 - end) > 0; end++) {
      partners[to - 1 - end] = otherTo - 1 - end;
    }
    return new Gap(from + start, to - end, otherFrom + start, otherTo - end);
  }

  /** Makes the pairs, in order, with the highest total. Of equally good ones it takes the first. */
  void pairBest(SequenceAlignment.Score score, int[] partners) {
    int rows = to - from;
    int columns = otherTo - otherFrom;
    if (rows == 0 || columns == 0) {
      return;
    }
    double[][] best = new double[rows + 1][columns + 1];
    BitSet paired = new BitSet();
    for (int i = rows - 1; i >= 0; i--) {
      for (int j = columns - 1; j >= 0; j--) {
        double own = score.of(from + i, otherFrom + j);
        double without = Math.max(best[i + 1][j], best[i][j + 1]);
        boolean pairs = own > 0 && own + best[i + 1][j + 1] >= without - 1e-9;
        paired.set(i * columns + j, pairs);
        best[i][j] = pairs ? own + best[i + 1][j + 1] : without;
      }
    }
    for (int i = 0, j = 0; i < rows && j < columns; ) {
      if (paired.get(i * columns + j)) {
        partners[from + i++] = otherFrom + j++;
      } else if (best[i + 1][j] >= best[i][j + 1]) {
        i++;
      } else {
        j++;
      }
    }
  }

  /** What is left between anchors. {@code anchors} gives an item's partner, or -1. */
  List<Gap> split(IntUnaryOperator anchors) {
    List<Gap> gaps = new ArrayList<>();
    int start = from;
    int otherStart = otherFrom;
    for (int i = from; i <= to; i++) {
      int partner = i == to ? otherTo : anchors.applyAsInt(i);
      if (partner >= 0) {
        if (i > start && partner > otherStart) {
          gaps.add(new Gap(start, i, otherStart, partner));
        }
        start = i + 1;
        otherStart = partner + 1;
      }
    }
    return gaps;
  }
}
