package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Edit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;

/** Joins what was changed inside a node's children with what was matched in its own text. */
final class EditMerger {

  /** Of ranges that start and end alike, that of the lowest rank is used. */
  private record Range(int from, int to, int rank, UnaryOperator<String> replacement) {}

  private static final int OWN_MATCH = 0;
  private static final int EDIT = 1;
  private static final int MATCH_ACROSS = 2;

  private EditMerger() {}

  /** The matches {@code across} may repeat what the children found. */
  static List<Edit> merge(
      String text, List<Edit> edits, List<NodeEditor.Match> own, List<NodeEditor.Match> across) {
    List<Range> ranges = new ArrayList<>();
    edits.forEach(edit -> ranges.add(new Range(edit.from(), edit.to(), EDIT, old -> edit.text())));
    own.forEach(match -> add(text, match, OWN_MATCH, ranges));
    across.forEach(match -> add(text, match, MATCH_ACROSS, ranges));
    ranges.sort(
        Comparator.comparingInt(Range::from)
            .thenComparingInt(range -> -range.to())
            .thenComparingInt(Range::rank));
    List<Edit> merged = new ArrayList<>(ranges.size());
    for (int i = 0; i < ranges.size(); ) {
      Range chosen = ranges.get(i++);
      int from = chosen.from();
      int to = chosen.to();
      for (; i < ranges.size() && ranges.get(i).from() < to; i++) {
        // Only a match can replace more than its own range.
        chosen = chosen.rank() == EDIT && ranges.get(i).to() > to ? ranges.get(i) : chosen;
        to = Math.max(to, ranges.get(i).to());
      }
      String old = text.substring(from, to);
      String replacement = chosen.replacement().apply(old);
      if (!replacement.equals(old)) {
        merged.add(new Edit(from, to, replacement));
      }
    }
    return merged;
  }

  private static void add(String text, NodeEditor.Match match, int rank, List<Range> ranges) {
    if (match.changes()) {
      ranges.add(new Range(match.from(), match.to(), rank, match::replace));
    } else {
      match.replace(text.substring(match.from(), match.to()));
    }
  }
}
