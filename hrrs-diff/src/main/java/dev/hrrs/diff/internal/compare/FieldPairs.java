package dev.hrrs.diff.internal.compare;

import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.diff.internal.parts.Part;
import dev.hrrs.rules.PathTemplates;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The fields of two versions of an object, paired by name. Where the names are ids that differ by
 * instance, they are paired by what they hold.
 */
final class FieldPairs {

  private final List<Part> ours;
  private final List<Part> theirs;
  private final int[] partners;
  private final BitSet taken = new BitSet();

  /**
   * Between two baselines, which {@code learns} says these are, any name may be the instance's own.
   */
  FieldPairs(Part before, Part after, BaselineVariations variations, boolean learns) {
    ours = before.fields();
    theirs = after.fields();
    partners = new int[ours.size()];
    Map<String, Deque<Integer>> byName = new HashMap<>();
    for (int j = 0; j < theirs.size(); j++) {
      byName.computeIfAbsent(theirs.get(j).name(), unused -> new ArrayDeque<>(1)).add(j);
    }
    for (int i = 0; i < partners.length; i++) {
      Deque<Integer> named = byName.get(ours.get(i).name());
      partners[i] = named == null || named.isEmpty() ? -1 : named.remove();
      if (partners[i] >= 0) {
        taken.set(partners[i]);
      }
    }
    boolean anyRenamed = ours.stream().anyMatch(variations.renamed::contains);
    boolean bothHaveMore = taken.cardinality() < Math.min(ours.size(), theirs.size());
    boolean numbered = ours.stream().limit(1).anyMatch(field -> field.type().equals(Part.REPEATED));
    if ((bothHaveMore || anyRenamed) && !numbered && !before.isOpen() && !after.isOpen()) {
      pairByContent(variations, learns && ours.size() == theirs.size(), anyRenamed);
    }
  }

  private void pairByContent(BaselineVariations variations, boolean anyName, boolean anyRenamed) {
    int[] left =
        IntStream.range(0, ours.size())
            .filter(
                i -> {
                  Part field = ours.get(i);
                  return variations.renamed.contains(field)
                      || (partners[i] < 0
                          ? anyName || ValueShapes.isVariable(field.name())
                          : PathTemplates.isId(field.name()));
                })
            .toArray();
    BitSet freed = new BitSet();
    for (int i : left) {
      if (partners[i] >= 0) {
        freed.set(partners[i]);
        taken.clear(partners[i]);
        partners[i] = -1;
      }
    }
    int[] right =
        IntStream.range(0, theirs.size())
            .filter(
                j ->
                    freed.get(j)
                        || (!taken.get(j)
                            && (anyName
                                || anyRenamed
                                || ValueShapes.isVariable(theirs.get(j).name()))))
            .toArray();
    ItemPairs pairs =
        ItemPairs.of(select(ours, left), select(theirs, right), variations, true, true);
    for (int k = 0; k < left.length; k++) {
      int j = pairs.partners[k] < 0 ? -1 : right[pairs.partners[k]];
      if (j >= 0 && (freed.get(j) || ours.get(left[k]).kind().equals(theirs.get(j).kind()))) {
        partners[left[k]] = j;
        taken.set(j);
      }
    }
  }

  private static List<Part> select(List<Part> parts, int[] positions) {
    return Arrays.stream(positions).mapToObj(parts::get).toList();
  }

  @Nullable Part partnerOf(int field) {
    return partners[field] < 0 ? null : theirs.get(partners[field]);
  }

  List<Part> added() {
    return IntStream.range(0, theirs.size())
        .filter(j -> !taken.get(j))
        .mapToObj(theirs::get)
        .toList();
  }
}
