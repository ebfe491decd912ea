package dev.hrrs.diff.internal.compare;

import dev.hrrs.content.spi.alignment.ListAlignment;
import dev.hrrs.content.spi.alignment.ListItem;
import dev.hrrs.diff.internal.parts.Part;
import java.util.List;
import java.util.stream.IntStream;

/** The items of two versions of a list, paired. */
final class ItemPairs {

  private static final int LONGEST_TUPLE = 8;
  private static final int FEWEST_MOVED_NUMBERS = 3;

  final int[] partners;
  final int[] added;
  final boolean reordered;

  ItemPairs(int[] partners, int[] added, boolean reordered) {
    this.partners = partners;
    this.added = added;
    this.reordered = reordered;
  }

  /** Whether the positions of two arrays mean different things, as in {@code ["cup", 3]}. */
  static boolean areTuples(Part list, Part other) {
    if (!list.type().equals(Part.ARRAY) || list.items().size() > LONGEST_TUPLE) {
      return false;
    }
    List<String> types = list.items().stream().map(Part::type).toList();
    return types.contains(Part.STRING)
        && types.contains(Part.NUMBER)
        && other.items().size() == types.size()
        && types.equals(other.items().stream().map(Part::type).toList());
  }

  /** {@code anyOrder} also pairs what is left over at different places. */
  static ItemPairs of(
      List<Part> first,
      List<Part> second,
      BaselineVariations variations,
      boolean keyed,
      boolean anyOrder) {
    if (first.size() == 1 && second.size() == 1) {
      return new ItemPairs(new int[] {0}, new int[0], false);
    }
    List<PartItem> ours = PartItem.listOf(first, variations, keyed);
    List<PartItem> theirs = PartItem.listOf(second, variations, keyed);
    ListAlignment alignment = new ListAlignment(ours, theirs);
    int[] left = alignment.onlyInFirst();
    int[] right = alignment.onlyInSecond();
    boolean inPage = first.stream().anyMatch(item -> item.type().equals(Part.ELEMENT));
    if (!keyed
        && (left.length > 0 || inPage)
        && left.length == right.length
        && numbersMetByChance(ours, theirs, alignment)) {
      return new ItemPairs(IntStream.range(0, first.size()).toArray(), new int[0], false);
    }
    for (int k = 0; left.length == right.length && k < left.length; k++) {
      PartItem one = ours.get(left[k]);
      PartItem other = theirs.get(right[k]);
      boolean alike =
          one.features().stream().filter(feature -> !other.features().contains(feature)).count()
                  <= 1
              && first.get(left[k]).type().equals(Part.OBJECT);
      if (one.kind().equals(other.kind())
          && (anyOrder || alike || ListAlignment.likeness(one, other) > 0.5)) {
        alignment.pair(left[k], right[k]);
      }
    }
    return new ItemPairs(
        IntStream.range(0, first.size()).map(alignment::partnerOf).toArray(),
        alignment.onlyInSecond(),
        alignment.isReordered());
  }

  /** In {@code [3, 7]} and {@code [7, 5]}, two numbers changed, and none moved. */
  private static boolean numbersMetByChance(
      List<PartItem> ours, List<PartItem> theirs, ListAlignment alignment) {
    int moved = 0;
    for (int i = 0; i < ours.size() && moved < FEWEST_MOVED_NUMBERS; i++) {
      int partner = alignment.partnerOf(i);
      if (partner != i) {
        List<ListItem.Feature> here = theirs.get(i).features();
        List<ListItem.Feature> changed =
            ours.get(i).features().stream().filter(feature -> !here.contains(feature)).toList();
        if (!ours.get(i).kind().equals(theirs.get(i).kind())
            || changed.size() > 1
            || changed.stream().anyMatch(ListItem.Feature::isWord)) {
          return false;
        }
        moved += partner < 0 ? 0 : 1;
      }
    }
    return moved > 0 && moved < FEWEST_MOVED_NUMBERS;
  }
}
