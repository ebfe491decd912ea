package dev.hrrs.content.spi.alignment;

import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.Node;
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
  private final Map<Node, RowContent> contents = new HashMap<>();
  private final Map<Long, List<Node>> byStrictPlace;
  private final Map<Long, List<Node>> byLoosePlace;
  final Places places;

  AlignedTree(MessageTree tree, RowHints hints) {
    this.tree = tree;
    this.hints = hints;
    places = new Places(tree);
    byStrictPlace = places.groupBy(places::strict);
    byLoosePlace = places.groupBy(places::loose);
  }

  List<Node> atStrictPlace(long place) {
    return byStrictPlace.getOrDefault(place, List.of());
  }

  List<Node> atLoosePlace(long place) {
    return byLoosePlace.getOrDefault(place, List.of());
  }

  RowContent contentOf(Node row) {
    return contents.computeIfAbsent(
        row, unused -> new RowContent(tree, row.index(), row.end(), hints));
  }

  /** Groups values, which are in order, by the row that each is in. */
  List<Row> rows(List<Node> values, UnaryOperator<Node> rowOf) {
    Map<Node, List<Node>> groups = new LinkedHashMap<>();
    for (Node value : values) {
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

  Surroundings surroundings(Node value) {
    return Surroundings.of(tree, value, hints);
  }

  /** The text of the link or option that holds the value; empty if it is in none. */
  List<String> label(Node value, boolean withoutValue) {
    Node element = value.enclosing(Node.Kind.ELEMENT);
    if (element == null || !(element.name().equals("a") || element.name().equals("option"))) {
      return List.of();
    }
    RowContent content = contentOf(element);
    return withoutValue ? content.wordsWithout(value.text()) : content.words;
  }
}
