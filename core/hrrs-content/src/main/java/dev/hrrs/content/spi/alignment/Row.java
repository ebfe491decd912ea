package dev.hrrs.content.spi.alignment;

import dev.hrrs.content.spi.tree.ContentNode;
import java.util.List;

/**
 * A part of a tree that holds some of the values of one place. Rows are equal only to themselves.
 */
final class Row {
  final ContentNode node;
  final RowContent content;
  final List<ContentNode> values;

  /** The row's words, with its first value taken out of them. */
  final List<String> maskedWords;

  Row(ContentNode node, RowContent content, List<ContentNode> values) {
    this.node = node;
    this.content = content;
    this.values = values;
    this.maskedWords = content.wordsWithout(id());
  }

  String id() {
    return values.get(0).text();
  }

  boolean wordsHoldId() {
    return !maskedWords.equals(content.words);
  }

  /** An id agrees with that of someone else's row just as well, so it is no evidence. */
  List<RowContent.Figure> otherFigures() {
    return content.figures.stream()
        .filter(figure -> !figure.text().equals(id()))
        .distinct()
        .toList();
  }
}
