package dev.hrrs.diff.internal.compare;

import dev.hrrs.diff.internal.parts.Part;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Pairs rows whose order means nothing: equal ones first, then by the columns that the two sides
 * mostly share, and the rest as any list's.
 */
final class RowPairs {
  private final List<Part> ours;
  private final List<Part> theirs;
  private final int[] partners;
  private final BitSet taken = new BitSet();

  private RowPairs(List<Part> ours, List<Part> theirs) {
    this.ours = ours;
    this.theirs = theirs;
    partners = new int[ours.size()];
    Arrays.fill(partners, -1);
  }

  static ItemPairs of(List<Part> ours, List<Part> theirs, BaselineVariations variations) {
    RowPairs rows = new RowPairs(ours, theirs);
    rows.pairBy(Part::hash);
    int[] stable = rows.stableColumns();
    if (stable.length > 0) {
      rows.pairBy(
          row -> Arrays.stream(stable).mapToLong(column -> cell(row, column)).reduce(0, Part::mix));
    }
    return rows.withRest(variations);
  }

  private static long cell(Part row, int column) {
    return column < row.fields().size() ? row.fields().get(column).hash() : 0;
  }

  private int[] ourRest() {
    return IntStream.range(0, ours.size()).filter(i -> partners[i] < 0).toArray();
  }

  private int[] theirRest() {
    return IntStream.range(0, theirs.size()).filter(j -> !taken.get(j)).toArray();
  }

  private void pairBy(ToLongFunction<Part> key) {
    Map<Long, Queue<Integer>> waiting = new HashMap<>();
    for (int j : theirRest()) {
      waiting.computeIfAbsent(key.applyAsLong(theirs.get(j)), unused -> new ArrayDeque<>(1)).add(j);
    }
    for (int i : ourRest()) {
      Queue<Integer> alike = waiting.get(key.applyAsLong(ours.get(i)));
      if (alike != null && !alike.isEmpty()) {
        partners[i] = alike.remove();
        taken.set(partners[i]);
      }
    }
  }

  private int[] stableColumns() {
    int[] left = ourRest();
    int[] right = theirRest();
    return IntStream.range(
            0, left.length == 0 || right.length == 0 ? 0 : ours.get(left[0]).fields().size())
        .filter(
            column -> {
              Set<Long> values =
                  Arrays.stream(right)
                      .mapToObj(j -> cell(theirs.get(j), column))
                      .collect(Collectors.toSet());
              return 2
                      * Arrays.stream(left)
                          .filter(i -> values.contains(cell(ours.get(i), column)))
                          .count()
                  > left.length;
            })
        .toArray();
  }

  private ItemPairs withRest(BaselineVariations variations) {
    int[] left = ourRest();
    int[] right = theirRest();
    ItemPairs rest =
        ItemPairs.of(
            Arrays.stream(left).mapToObj(ours::get).toList(),
            Arrays.stream(right).mapToObj(theirs::get).toList(),
            variations,
            false,
            true);
    for (int k = 0; k < left.length; k++) {
      partners[left[k]] = rest.partners[k] < 0 ? -1 : right[rest.partners[k]];
    }
    return new ItemPairs(partners, Arrays.stream(rest.added).map(k -> right[k]).toArray(), false);
  }
}
