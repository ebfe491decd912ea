package dev.hrrs.content.spi.alignment;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Pairs the rows of two lists by what they show. The work is linear in their number. */
final class RowMatcher {
  private static final int MAX_CANDIDATES = 64;

  /** {@code namesakes} are the other list's rows that show the same, {@code row} among them. */
  record Match(Row row, Counterpart.Evidence evidence, List<Row> namesakes) {}

  private final List<Row> first;
  private final List<Row> second;
  private final Map<Row, Match> matches = new HashMap<>();
  private final Set<Row> taken = new HashSet<>();

  private RowMatcher(List<Row> first, List<Row> second) {
    this.first = first;
    this.second = second;
  }

  /** The match of each row of the first list that has one. */
  static Map<Row, Match> match(List<Row> first, List<Row> second) {
    RowMatcher matcher = new RowMatcher(first, second);
    List<Row> rest = matcher.matchEqualWords();
    if (!rest.isEmpty()) {
      matcher.matchByName(rest);
    }
    return matcher.matches;
  }

  /** Returns the rows whose words no row of the other list has. */
  private List<Row> matchEqualWords() {
    Map<List<String>, List<Row>> exact = index(second, row -> List.of(row.content.words));
    Map<List<String>, List<Row>> masked = index(second, row -> List.of(row.maskedWords));
    IdentityHashMap<List<Row>, List<Row>> groups = new IdentityHashMap<>();
    List<List<Row>> order = new ArrayList<>();
    List<Row> rest = new ArrayList<>();
    for (Row row : first) {
      List<Row> alike = exact.get(row.content.words);
      // The same words around another id prove that they were not made from the id.
      if (row.wordsHoldId() && (alike == null || alike.get(0).id().equals(row.id()))) {
        alike = masked.get(row.maskedWords);
      }
      if (alike == null) {
        rest.add(row);
      } else {
        if (!groups.containsKey(alike)) {
          groups.put(alike, new ArrayList<>(1));
          order.add(alike);
        }
        groups.get(alike).add(row);
      }
    }
    order.forEach(alike -> matchNamesakes(requireNonNull(groups.get(alike)), alike));
    return rest;
  }

  private void matchNamesakes(List<Row> ours, List<Row> theirs) {
    Row only = ours.get(0);
    if (ours.size() == 1
        && theirs.size() == 1
        && !only.content.words.isEmpty()
        && only.content.names.values().stream().allMatch(theirs.get(0).content::shows)) {
      pair(
          only,
          theirs.get(0),
          hasOnlyWordsInCommon(only, theirs.get(0))
              ? Counterpart.Evidence.GUESS
              : Counterpart.Evidence.ROW,
          theirs);
      return;
    }
    Map<String, List<Row>> byId = index(theirs, row -> List.of(row.id()));
    boolean sameIds = byId.keySet().equals(ours.stream().map(Row::id).collect(Collectors.toSet()));
    Map<RowContent.Figure, List<Row>> ourFigures = index(ours, Row::otherFigures);
    Map<RowContent.Figure, List<Row>> theirFigures = index(theirs, Row::otherFigures);
    List<Row> rest = new ArrayList<>();
    for (Row row : ours) {
      Row found = byFigures(row, ourFigures, theirFigures);
      Row same = found == null ? sameRow(row, byId.getOrDefault(row.id(), List.of())) : null;
      if (found != null) {
        pair(row, found, Counterpart.Evidence.ROW, theirs);
      } else if (same != null) {
        // Rows that all say "Delete" and no more have their names somewhere out of sight.
        boolean nameless =
            !row.content.words.isEmpty() && !row.wordsHoldId() && row.otherFigures().isEmpty();
        pair(
            row,
            same,
            nameless && !sameIds ? Counterpart.Evidence.GUESS : Counterpart.Evidence.ROW,
            theirs);
      } else {
        rest.add(row);
      }
    }
    Iterator<Row> free = theirs.stream().filter(row -> !taken.contains(row)).toList().iterator();
    for (int i = 0; i < rest.size() && free.hasNext(); i++) {
      pair(
          rest.get(i),
          free.next(),
          ours.size() == theirs.size() ? Counterpart.Evidence.ORDER : Counterpart.Evidence.GUESS,
          theirs);
    }
  }

  /** The words may then be no more than a status that both happen to have. */
  private static boolean hasOnlyWordsInCommon(Row row, Row other) {
    long stable = row.otherFigures().stream().filter(figure -> !figure.changing()).count();
    return stable > 1
        && differences(row, other) == stable
        && row.content.names.isEmpty()
        && !row.id().equals(other.id());
  }

  /** The row that has most of the figures which only this row has in its own list. */
  private static @Nullable Row byFigures(
      Row row,
      Map<RowContent.Figure, List<Row>> ourFigures,
      Map<RowContent.Figure, List<Row>> theirFigures) {
    Map<Row, Integer> votes = new HashMap<>();
    for (RowContent.Figure figure : row.otherFigures()) {
      List<Row> holders = theirFigures.getOrDefault(figure, List.of());
      if (holders.size() == 1 && ourFigures.getOrDefault(figure, List.of()).size() == 1) {
        votes.merge(holders.get(0), 1, Integer::sum);
      }
    }
    List<Row> best = highest(votes);
    return best.size() == 1
            && 2 * differences(row, best.get(0)) <= row.otherFigures().size()
            && row.content.names.values().stream().allMatch(best.get(0).content::shows)
        ? best.get(0)
        : null;
  }

  private static @Nullable Row sameRow(Row row, List<Row> withSameId) {
    return withSameId.stream()
        .limit(MAX_CANDIDATES)
        .filter(other -> differences(row, other) == 0)
        .findFirst()
        .orElse(null);
  }

  private static long differences(Row row, Row other) {
    return row.otherFigures().stream()
        .filter(figure -> !figure.changing() && !other.content.figures.contains(figure))
        .count();
  }

  /** For rows that show more or less than they did: a status, an author, a time in words. */
  private void matchByName(List<Row> rest) {
    Map<String, List<Row>> ourWords = index(first, RowMatcher::allWords);
    Map<String, List<Row>> theirWords = index(second, RowMatcher::allWords);
    for (Row row : rest) {
      List<String> names = namesOf(row, ourWords, theirWords);
      List<Row> holders =
          names.stream()
              .map(name -> theirWords.getOrDefault(name, List.of()))
              .min(Comparator.comparingInt(List::size))
              .orElse(List.of());
      Map<Row, Integer> shared = new LinkedHashMap<>();
      for (Row other : holders.subList(0, Math.min(holders.size(), MAX_CANDIDATES))) {
        Set<String> words = allWords(other);
        int count = (int) row.maskedWords.stream().filter(words::contains).count();
        if (!taken.contains(other)
            && words.containsAll(names)
            && 2 * count >= row.maskedWords.size()) {
          shared.put(other, count);
        }
      }
      List<Row> best = highest(shared);
      if (!best.isEmpty()) {
        pair(
            row,
            best.get(0),
            best.size() == 1 ? Counterpart.Evidence.ROW : Counterpart.Evidence.GUESS,
            best);
      }
    }
  }

  /**
   * The known names, or else the texts that set the row apart. Two lone rows give no way to tell
   * such a text from one that every row has.
   */
  private List<String> namesOf(
      Row row, Map<String, List<Row>> ourWords, Map<String, List<Row>> theirWords) {
    if (!row.content.names.isEmpty() || first.size() + second.size() <= 2) {
      return List.copyOf(row.content.names.values());
    }
    List<String> own =
        row.maskedWords.stream()
            .filter(word -> ourWords.getOrDefault(word, List.of()).size() == 1)
            .filter(word -> theirWords.getOrDefault(word, List.of()).size() <= 1)
            .toList();
    String longest = own.stream().max(Comparator.comparingInt(String::length)).orElse("");
    // One word may be a department or a city that another row has by chance. A title can't.
    boolean title =
        longest.split(" ", 4).length > 2
            || theirWords.getOrDefault(longest, List.of()).stream()
                .anyMatch(other -> other.id().equals(row.id()));
    return title ? List.of(own.get(0), longest) : own;
  }

  private static Set<String> allWords(Row row) {
    Set<String> words = new HashSet<>(row.content.words);
    words.addAll(row.maskedWords);
    row.content.figures.forEach(figure -> words.add(figure.text()));
    return words;
  }

  private void pair(Row row, Row other, Counterpart.Evidence evidence, List<Row> namesakes) {
    matches.put(row, new Match(other, evidence, namesakes));
    taken.add(other);
  }

  private static List<Row> highest(Map<Row, Integer> scores) {
    int most = scores.values().stream().max(Integer::compare).orElse(0);
    return scores.keySet().stream().filter(row -> scores.getOrDefault(row, 0) == most).toList();
  }

  private static <K> Map<K, List<Row>> index(List<Row> rows, Function<Row, Collection<K>> keys) {
    Map<K, List<Row>> index = new HashMap<>();
    for (Row row : rows) {
      for (K key : keys.apply(row)) {
        index.computeIfAbsent(key, unused -> new ArrayList<>(1)).add(row);
      }
    }
    return index;
  }
}
