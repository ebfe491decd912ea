package dev.hrrs.content.spi.alignment;

import dev.hrrs.content.spi.tree.ContentNode;
import java.util.List;

/**
 * What stands in the other tree where a value stands in the first.
 *
 * @param namesakes the value in each of the other tree's rows that show the same; it includes
 *     {@code node}
 * @param names the texts in the value's row that {@link RowHints#isName} knows
 */
public record Counterpart(
    ContentNode node, Evidence evidence, List<ContentNode> namesakes, List<String> names) {
  /** Why the two are taken for each other, from the weakest reason to the strongest. */
  public enum Evidence {
    /** It is at the same place, but in a row that shows something else. */
    CONFLICT,
    /** Several rows could be the one, and this is the next in order. */
    GUESS,
    /** The rows show nothing that tells them apart, but both trees have equally many. */
    ORDER,
    /** It is the only value at that place, and in no row. */
    PLACE,
    /** Its row shows the same. */
    ROW
  }
}
