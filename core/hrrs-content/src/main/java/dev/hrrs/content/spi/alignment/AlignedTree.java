package dev.hrrs.content.spi.alignment;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** One of the two trees of an alignment, with what has been worked out about it so far. */
final class AlignedTree {
  private final MessageTree tree;
  private final RowHints hints;
  private final Map<ContentNode, RowContent> contents = new HashMap<>();
  private final Map<Long, List<ContentNode>> byStrictPlace;
  private final Map<Long, List<ContentNode>> byLoosePlace;
  final NodePlaces places;

  AlignedTree(MessageTree tree, RowHints hints) {
    this.tree = tree;
    this.hints = hints;
    places = new NodePlaces(tree);
    byStrictPlace = places.groupBy(places::strict);
    byLoosePlace = places.groupBy(places::loose);
  }

  List<ContentNode> atStrictPlace(long place) {
    return byStrictPlace.getOrDefault(place, List.of());
  }

  List<ContentNode> atLoosePlace(long place) {
    return byLoosePlace.getOrDefault(place, List.of());
  }

  RowContent contentOf(ContentNode row) {
    return contents.computeIfAbsent(
        row, unused -> new RowContent(tree, row.index(), row.end(), hints));
  }

  /** Groups values, which are in order, by the row that each is in. */
  List<Row> rows(List<ContentNode> values, UnaryOperator<ContentNode> rowOf) {
    Map<ContentNode, List<ContentNode>> groups = new LinkedHashMap<>();
    for (ContentNode value : values) {
      groups.computeIfAbsent(rowOf.apply(value), unused -> new ArrayList<>(1)).add(value);
    }
    List<Row> rows = new ArrayList<>(groups.size());
    groups.forEach((row, inside) -> rows.add(new Row(row, contentOf(row), inside)));
    return rows;
  }

  FlatRows flatRows(List<Row> rows) {
    return FlatRows.of(tree, rows);
  }

  List<Row> widen(List<Row> rows, FlatRows flat) {
    return flat.equals(FlatRows.NONE) ? rows : flat.widen(tree, rows, hints);
  }

  Surroundings surroundings(ContentNode value) {
    return Surroundings.of(tree, value, hints);
  }

  /** The text of the link or option that holds the value; empty if it is in none. */
  List<String> label(ContentNode value, boolean withoutValue) {
    ContentNode element = value.enclosing(ContentNode.Kind.ELEMENT);
    if (element == null || !(element.name().equals("a") || element.name().equals("option"))) {
      return List.of();
    }
    RowContent content = contentOf(element);
    return withoutValue ? content.wordsWithout(value.text()) : content.words;
  }
}
