package dev.hrrs.content.spi.alignment;

import static java.util.Objects.requireNonNull;

import dev.hrrs.content.spi.alignment.Counterpart.Evidence;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.AbstractList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Lines two trees up. Values are compared only with those at the same place. Where a place has
 * several, they are in rows, and rows are paired by what they show, from the outermost list
 * inwards. A place is worked out when one of its values is first asked for.
 */
public final class Alignment {
  private static final int MAX_NESTED_LISTS = 8;
  private static final int MAX_NAMESAKES = 1024;

  private final AlignedTree first;
  private final AlignedTree second;
  private final Set<Long> strictPlacesDone = new HashSet<>();
  private final Set<Long> loosePlacesDone = new HashSet<>();
  private final Map<ContentNode, Counterpart> byStrictPlace = new HashMap<>();
  private final Map<ContentNode, Counterpart> byLoosePlace = new HashMap<>();

  /** The innermost pair of rows around some values, and what the rows further out add. */
  private record Scope(
      int depth, int lists, Evidence evidence, List<Row> namesakes, List<String> names) {
    static final Scope WHOLE = new Scope(0, 0, Evidence.PLACE, List.of(), List.of());

    boolean keepsNamesakesFor(Row row) {
      return row.content.names.isEmpty() && (!names.isEmpty() || namesakes.size() > 1);
    }

    Scope inside(Row row, RowMatcher.Match match) {
      // A row with a name of its own is known whatever list it is in.
      boolean named = !row.content.names.isEmpty();
      boolean outerIsSure = evidence.compareTo(Evidence.PLACE) >= 0;
      boolean inherits = keepsNamesakesFor(row);
      return new Scope(
          row.node.depth(),
          lists + 1,
          named || outerIsSure || match.evidence().compareTo(evidence) < 0
              ? match.evidence()
              : evidence,
          inherits ? namesakes : match.namesakes(),
          inherits ? names : List.copyOf(row.content.names.keySet()));
    }
  }

  public Alignment(MessageTree first, MessageTree second, RowHints hints) {
    this.first = new AlignedTree(first, hints);
    this.second = new AlignedTree(second, RowHints.NONE);
  }

  /** For a node of the first tree that has text. Null if the second has nothing at its place. */
  public @Nullable Counterpart counterpart(ContentNode value) {
    long strict = first.places.strict(value);
    if (strictPlacesDone.add(strict) && !second.atStrictPlace(strict).isEmpty()) {
      List<ContentNode> ours = first.atStrictPlace(strict);
      alignRows(ours, second.atStrictPlace(strict), Scope.WHOLE, 0);
      pairRestInOrder(ours, second.atStrictPlace(strict), byStrictPlace);
    }
    Counterpart found = byStrictPlace.get(value);
    if (found != null && found.evidence() == Evidence.ROW) {
      return found;
    }
    long loose = first.places.loose(value);
    if (loosePlacesDone.add(loose) && !second.atLoosePlace(loose).isEmpty()) {
      alignLoosely(first.atLoosePlace(loose), second.atLoosePlace(loose));
    }
    Counterpart moved = byLoosePlace.get(value);
    return found == null || (moved != null && moved.evidence() == Evidence.ROW) ? moved : found;
  }

  /** {@code offset} is how many values the namesakes have before the first of {@code theirs}. */
  private void alignRows(
      List<ContentNode> ours, List<ContentNode> theirs, Scope scope, int offset) {
    int depth = Math.min(rowDepth(ours, scope.depth()), rowDepth(theirs, scope.depth()));
    if (depth == Integer.MAX_VALUE) {
      pairValues(ours, theirs.get(0), scope, offset);
    } else if (scope.lists() < MAX_NESTED_LISTS) {
      List<Row> ourRows = first.rows(ours, value -> ancestor(value, depth));
      List<Row> theirRows = second.rows(theirs, value -> ancestor(value, depth));
      FlatRows flat = theirRows.size() < 2 ? first.flatRows(ourRows) : second.flatRows(theirRows);
      ourRows = first.widen(ourRows, flat);
      theirRows = second.widen(theirRows, flat);
      Map<Row, Integer> offsets = new HashMap<>();
      int count = 0;
      for (Row row : theirRows) {
        offsets.put(row, count);
        count += row.values.size();
      }
      RowMatcher.match(ourRows, theirRows)
          .forEach(
              (row, match) -> {
                alignRows(
                    row.values,
                    match.row().values,
                    scope.inside(row, match),
                    scope.keepsNamesakesFor(row)
                        ? offset + offsets.getOrDefault(match.row(), 0)
                        : 0);
              });
    }
  }

  /** The depth of the next rows: list items, or else the parts in which the values differ. */
  private static int rowDepth(List<ContentNode> values, int above) {
    int depth = Integer.MAX_VALUE;
    for (ContentNode item = values.get(0).listItem();
        item != null && item.depth() > above;
        item = requireNonNull(item.parent()).listItem()) {
      depth = item.depth();
    }
    for (int i = 1; i < values.size(); i++) {
      ContentNode one = values.get(i - 1);
      ContentNode other = values.get(i);
      if (!one.text().equals(other.text())) {
        while (!Objects.equals(one.parent(), other.parent())) {
          one = requireNonNull(one.parent());
          other = requireNonNull(other.parent());
        }
        depth = Math.min(depth, one.depth());
      }
    }
    return depth;
  }

  private static ContentNode ancestor(ContentNode value, int depth) {
    ContentNode node = value;
    while (node.depth() > depth) {
      node = requireNonNull(node.parent());
    }
    return node;
  }

  private void pairValues(List<ContentNode> ours, ContentNode theirs, Scope scope, int offset) {
    Counterpart found =
        new Counterpart(
            theirs,
            labelsAgree(ours.get(0), theirs) ? scope.evidence() : Evidence.CONFLICT,
            scope.namesakes().size() < 2 ? List.of(theirs) : valuesOf(scope.namesakes(), offset),
            scope.names());
    ours.forEach(value -> byStrictPlace.put(value, found));
  }

  /** A view, since a list of many namesakes is asked for by each of them. */
  private static List<ContentNode> valuesOf(List<Row> rows, int offset) {
    return new AbstractList<>() {
      @Override
      public ContentNode get(int index) {
        List<ContentNode> values = rows.get(index).values;
        return values.get(Math.min(offset, values.size() - 1));
      }

      @Override
      public int size() {
        return rows.size();
      }
    };
  }

  private boolean labelsAgree(ContentNode ours, ContentNode theirs) {
    List<String> label = first.label(ours, false);
    List<String> other = second.label(theirs, false);
    return label.isEmpty()
        || other.isEmpty()
        || label.equals(other)
        || first.label(ours, true).equals(second.label(theirs, true));
  }

  /**
   * For a value that is in no list, such as the id on the only card of a page: whether the texts
   * around it and around its counterpart are about different things.
   */
  public boolean standsAmongOtherTexts(ContentNode value, ContentNode counterpart) {
    Surroundings ours = first.surroundings(value);
    Surroundings theirs = second.surroundings(counterpart);
    return ours.contradict(theirs);
  }

  /** For values that have moved, such as a card in another column, or a page in another frame. */
  private void alignLoosely(List<ContentNode> ours, List<ContentNode> theirs) {
    Map<String, ContentNode> byText = new HashMap<>();
    theirs.forEach(value -> byText.putIfAbsent(value.text(), value));
    List<Row> ourRows = first.rows(ours, Alignment::nearestRow);
    Map<List<String>, Map<String, ContentNode>> ourWords = valuesByWords(ourRows);
    Map<List<String>, Map<String, ContentNode>> theirWords =
        valuesByWords(second.rows(theirs, Alignment::nearestRow));
    // Where each tree has just one value, words such as "Edit" would pass for its name.
    boolean lone =
        byText.size() == 1 && ours.stream().map(ContentNode::text).distinct().count() == 1;
    for (Row row : ourRows) {
      Map<String, ContentNode> alike = theirWords.getOrDefault(row.content.words, Map.of());
      List<String> names = List.copyOf(row.content.names.keySet());
      boolean known =
          !row.content.words.isEmpty()
              && !row.wordsHoldId()
              && ourWords.getOrDefault(row.content.words, Map.of()).size() == 1
              && (names.isEmpty() ? !lone && alike.size() == 1 : !alike.isEmpty());
      List<ContentNode> namesakes =
          known ? alike.values().stream().limit(MAX_NAMESAKES).toList() : List.of();
      for (ContentNode value : row.values) {
        ContentNode same = ValueShapes.isRandom(value.text()) ? byText.get(value.text()) : null;
        ContentNode only = theirs.get(0);
        if (same != null) {
          byLoosePlace.put(value, new Counterpart(same, Evidence.ROW, List.of(same), List.of()));
        } else if (known) {
          Evidence evidence = namesakes.size() == 1 ? Evidence.ROW : Evidence.GUESS;
          byLoosePlace.put(value, new Counterpart(namesakes.get(0), evidence, namesakes, names));
        } else if (lone
            && value.listItem() == null
            && only.listItem() == null
            && labelsAgree(value, only)) {
          byLoosePlace.put(value, new Counterpart(only, Evidence.PLACE, List.of(only), names));
        }
      }
    }
    pairRestInOrder(ours, theirs, byLoosePlace);
  }

  private static ContentNode nearestRow(ContentNode value) {
    ContentNode item = value.listItem();
    ContentNode element = value.enclosing(ContentNode.Kind.ELEMENT);
    return item != null ? item : element != null ? element : value;
  }

  private static Map<List<String>, Map<String, ContentNode>> valuesByWords(List<Row> rows) {
    Map<List<String>, Map<String, ContentNode>> values = new HashMap<>();
    for (Row row : rows) {
      Map<String, ContentNode> alike =
          values.computeIfAbsent(row.content.words, unused -> new LinkedHashMap<>(2));
      row.values.forEach(value -> alike.putIfAbsent(value.text(), value));
    }
    return values;
  }

  /**
   * A token is good from any row, so even a value whose row is missing gets what stands nearest.
   */
  private static void pairRestInOrder(
      List<ContentNode> ours, List<ContentNode> theirs, Map<ContentNode, Counterpart> into) {
    for (int i = 0; i < ours.size(); i++) {
      ContentNode other = theirs.get(Math.min(i, theirs.size() - 1));
      into.computeIfAbsent(
          ours.get(i),
          unused -> new Counterpart(other, Evidence.CONFLICT, List.of(other), List.of()));
    }
  }
}
