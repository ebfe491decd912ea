package dev.hrrs.content.spi.alignment;

import static java.util.Objects.requireNonNull;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A list whose rows have no element of their own, such as headings that are each followed by a
 * form, or checkboxes that are each followed by a label. A row then takes in some of its siblings.
 *
 * @param before how many siblings before a value's element belong to its row
 * @param after how many after it
 */
record FlatRows(int before, int after) {
  static final FlatRows NONE = new FlatRows(0, 0);

  private static final int MAX_SIBLINGS = 6;

  /** Finds the period of rows that show nothing by themselves which tells them apart. */
  static FlatRows of(MessageTree tree, List<Row> rows) {
    if (rows.size() < 2
        || rows.stream().map(row -> row.content.words).distinct().limit(2).count() > 1) {
      return NONE;
    }
    ContentNode first = rows.get(0).node;
    ContentNode parent = first.parent();
    if (parent == null
        || first.kind() != ContentNode.Kind.ELEMENT
        || first.equals(first.listItem())) {
      return NONE;
    }
    List<ContentNode> siblings = tree.children(parent);
    int start = siblings.indexOf(first);
    int between = siblings.indexOf(rows.get(1).node) - start - 1;
    if (between < 1 || between > MAX_SIBLINGS) {
      return NONE;
    }
    int before = 0;
    while (before < Math.min(between, start)
        && isAlike(siblings.get(start - 1 - before), siblings.get(start + between - before))) {
      before++;
    }
    return new FlatRows(before, between - before);
  }

  private static boolean isAlike(ContentNode one, ContentNode other) {
    return one.kind() == other.kind() && one.name().equals(other.name());
  }

  /** The same rows, showing what their siblings show too. */
  List<Row> widen(MessageTree tree, List<Row> rows, RowHints hints) {
    Map<ContentNode, List<ContentNode>> families = new HashMap<>();
    List<Row> wide = new ArrayList<>(rows.size());
    for (Row row : rows) {
      List<ContentNode> siblings =
          families.computeIfAbsent(requireNonNull(row.node.parent()), tree::children);
      int at =
          Collections.binarySearch(siblings, row.node, Comparator.comparingInt(ContentNode::index));
      int from = siblings.get(Math.max(0, at - before)).index();
      int to = siblings.get(Math.min(siblings.size() - 1, at + after)).end();
      wide.add(new Row(row.node, new RowContent(tree, from, to, hints), row.values));
    }
    return wide;
  }
}
