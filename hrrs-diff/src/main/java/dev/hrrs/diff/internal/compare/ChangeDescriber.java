package dev.hrrs.diff.internal.compare;

import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.diff.Excerpt;
import dev.hrrs.diff.internal.parts.Part;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns the differences of one message into changes: says of each where it is, and what is around
 * it.
 */
final class ChangeDescriber {

  private static final int MAX_PER_PATH = 200;
  private static final int MAX_CHANGES = 5000;
  private static final int MAX_TEXTS = 8;
  private static final int MAX_PARTS = 80;
  private static final int CONTEXT_CHARS = 200;
  private static final Set<String> LANDMARKS = Set.of("footer", "header", "nav", "aside");
  private static final Pattern WORD = Pattern.compile("(?<![\\p{L}\\p{N}])\\p{L}{2,30}+(?!\\p{N})");
  private static final Pattern SEPARATORS = Pattern.compile("[^\\p{L}\\p{N}.+/_=:-]++");
  private static final Pattern POSITION = Pattern.compile("\\[\\d+]");

  private final BaselineVariations variations;
  private final boolean ofNoise;
  private final Map<List<Object>, Integer> counts = new HashMap<>();
  private final Set<List<Object>> furtherEdits = new HashSet<>();
  private final List<Change> changes = new ArrayList<>();
  private @Nullable Difference last;

  ChangeDescriber(BaselineVariations variations, boolean ofNoise) {
    this.ofNoise = ofNoise;
    this.variations = variations;
  }

  List<Change> changes() {
    return changes;
  }

  void add(Difference difference, ChangeKind kind) {
    boolean goesOn = last != null && continues(last, difference);
    last = difference;
    if (goesOn) {
      return;
    }
    PartPosition place = difference.place();
    String path = changes.size() < MAX_CHANGES ? place.path() : Change.FURTHER_PATHS;

    String from = difference.from();
    String to = difference.to();
    Change.Shape shape =
        isGenerated(from) || isGenerated(to) || place.part().type().equals(Part.BYTES)
            ? Change.Shape.GENERATED
            : ValueShapes.hasDigit(from) && ValueShapes.hasDigit(to)
                ? Change.Shape.NUMERIC
                : Change.Shape.OTHER;
    Hunk hunk = difference.hunk();
    // The baselines differ here too, so the candidate has something that can't stand in their
    // place.
    boolean unlikeNoise =
        !ofNoise
            && shape != Change.Shape.OTHER
            && hunk != null
            && variations.spans.getOrDefault(place.part(), List.of()).stream()
                .anyMatch(span -> span.from() <= hunk.from() && hunk.to() <= span.to());
    String context = context(difference) + (unlikeNoise ? " unlike" : "");
    List<Object> token =
        List.of(path, kind, shape, path.equals(Change.FURTHER_PATHS) ? "" : context);
    boolean further = counts.getOrDefault(token, 0) >= MAX_PER_PATH;
    // Of a long column, the first rows are kept, and then one row for each other edit.
    if (further
        && (counts.getOrDefault(token, 0) >= 2 * MAX_PER_PATH
            || !furtherEdits.add(List.of(token, from, to)))) {
      return;
    }
    counts.merge(token, 1, Integer::sum);
    List<PartPosition> chain = place.chain();
    String row = further ? Change.FURTHER_ROWS : row(difference, chain);
    FieldName name = FieldName.of(place.name());
    boolean identifier =
        shape == Change.Shape.GENERATED
            || name.id()
            || difference.isInKey()
            || isInPath(difference);
    changes.add(
        new Change(
            path,
            kind,
            row,
            context,
            shape,
            layout(difference, chain, shape, row + context),
            identifier,
            sizeOf(difference),
            ofNoise ? "" : Excerpts.show(difference, true),
            ofNoise ? "" : Excerpts.show(difference, false),
            ofNoise ? new Excerpt("", from, to, "") : Excerpts.of(difference)));
  }

  private static boolean isGenerated(String text) {
    return ValueShapes.isRandom(text)
        || (text.length() >= ValueShapes.SHORTEST_DISTINCTIVE && ValueShapes.isNumber(text));
  }

  /** Neighbours that go or come together, as a heading and its text do, are one change. */
  private static boolean continues(Difference before, Difference next) {
    PartPosition list = next.place().parent();
    PartPosition earlier = before.place().parent();
    return next.kind().isPresence()
        && next.kind() == before.kind()
        && list != null
        && earlier != null
        && list.part().equals(earlier.part())
        && Set.of(Part.ELEMENT, Part.DOCUMENT, Part.LINES).contains(list.part().type())
        && !next.place().step().startsWith("/@")
        && !(next.place().listed() && next.place().step().equals(before.place().step()))
        && next.place().index() == before.place().index() + 1;
  }

  static long sizeOf(Difference difference) {
    long[] size = {difference.from().length()};
    if (difference.hunk() == null
        && difference.kind() != ChangeKind.ORDER
        && difference.before() != null) {
      difference
          .before()
          .visit(part -> (size[0] += part.text().length() + syntaxAround(part)) >= 0);
    }
    return size[0];
  }

  /** About how many characters its tags, or its name and quotes, take. */
  private static int syntaxAround(Part part) {
    return part.type().equals(Part.ELEMENT)
        ? 2 * part.name().length() + 5
        : part.name().isEmpty() ? 0 : part.name().length() + 4;
  }

  private static boolean isInPath(Difference difference) {
    Hunk hunk = difference.hunk();
    return hunk != null
        && hunk.from() > 0
        && difference.place().part().text().startsWith("/", hunk.from() - 1);
  }

  private String row(Difference difference, List<PartPosition> chain) {
    StringBuilder row = new StringBuilder();
    for (PartPosition place : chain) {

      boolean keyed = place.jsonStep() instanceof String;
      if (place.listed()
          && keyed
          && !variations.renamed.contains(place.part())
          && !difference.kind().isPresence()) {
        row.append(place.part().name());
      } else if (place.listed()
          || (isSame(place, difference.place()) && difference.kind().isPresence() && !keyed)) {
        List<String> texts =
            stableTexts(place.part(), difference.kind().isPresence() ? List.of() : chain, true);
        texts.removeIf(
            text ->
                difference.kind().isPresence()
                    && (ValueShapes.isRandom(text) || ValueShapes.isTime(text)));
        row.append(
            texts.isEmpty() && !difference.kind().isPresence()
                ? "#" + place.index()
                : Long.toHexString(Part.hashOf(texts.toString())));
      }
    }
    return row.toString();
  }

  private static boolean isSame(PartPosition one, PartPosition other) {
    return one.part().equals(other.part());
  }

  /**
   * The first words in a part that don't vary, or with {@code orNumbers} its numbers if it has
   * none.
   */
  private List<String> stableTexts(Part holder, List<PartPosition> differing, boolean orNumbers) {
    List<String> words = new ArrayList<>();
    List<String> numbers = new ArrayList<>();
    int[] visited = {0};
    holder.visit(
        part -> {
          String text = part.text();
          if (!text.isEmpty()
              && text.length() <= CONTEXT_CHARS
              && !part.type().equals(Part.BOOLEAN)
              && !part.name().equals("class")
              && variations.isStable(part)
              && differing.stream().noneMatch(place -> place.part().equals(part))) {
            (WORD.matcher(text).find() || FieldName.of(part.name()).id() ? words : numbers)
                .add(text);
          }
          return words.size() < MAX_TEXTS && ++visited[0] < MAX_PARTS;
        });
    return words.isEmpty() && orNumbers ? numbers : words;
  }

  /** The last word before it, which of those it is, and how far back. */
  private static String context(Difference difference) {
    Hunk hunk = difference.hunk();
    if (hunk == null || hunk.from() == 0) {
      return difference.isInKey() ? "key" : "";
    }
    String before =
        difference
            .place()
            .part()
            .text()
            .substring(Math.max(0, hunk.from() - 10 * CONTEXT_CHARS), hunk.from());
    List<MatchResult> words = WORD.matcher(before).results().toList();
    String word = words.isEmpty() ? "" : words.get(words.size() - 1).group();
    int end = words.isEmpty() ? 0 : words.get(words.size() - 1).end();
    long slashes = before.chars().skip(end).filter(c -> c == '/').count();
    return word
        + ' '
        + words.stream().filter(each -> each.group().equals(word)).count()
        + ' '
        + (slashes + SEPARATORS.matcher(before.substring(end)).results().count());
  }

  /** A piece of a layout is known by its nearest element that has a name or words of its own. */
  private String layout(
      Difference difference, List<PartPosition> chain, Change.Shape shape, String within) {
    String root = chain.get(0).part().type();
    if (root.equals(Part.HEADERS)) {
      return shape == Change.Shape.OTHER ? "" : difference.place().path() + ' ' + within;
    }
    StringBuilder tail = new StringBuilder(within);
    List<String> words = ownWords(difference);
    boolean presence = difference.kind().isPresence();
    for (int i = chain.size() - 1, elements = 0;
        root.equals(Part.DOCUMENT) && i > 0 && elements < 2;
        i--) {
      PartPosition place = chain.get(i);
      Part part = place.part();
      tail.append(POSITION.matcher(place.step()).replaceAll(part.name().equals("td") ? "$0" : ""));
      if (part.type().equals(Part.ELEMENT)) {
        elements++;
        words = words.isEmpty() ? stableTexts(part, presence ? List.of() : chain, false) : words;
        boolean named =
            LANDMARKS.contains(part.name())
                || place.step().contains("#")
                || place.step().contains(".")
                || part.name().equals("script");
        if (!words.isEmpty() || (named && shape != Change.Shape.OTHER)) {
          return tail + " " + Long.toHexString(Part.hashOf(words.toString()));
        }
      }
    }
    return "";
  }

  /** The words of its own text that neither vary nor changed. */
  private List<String> ownWords(Difference difference) {
    Hunk hunk = difference.hunk();
    Part leaf = difference.place().part();
    if (hunk == null || difference.isInKey()) {
      return List.of();
    }
    List<NoisySpan> spans = variations.spans.getOrDefault(leaf, List.of());
    return WORD.matcher(leaf.text())
        .results()
        .filter(word -> word.end() <= hunk.from() || word.start() >= hunk.to())
        .limit(MAX_TEXTS)
        .filter(
            word ->
                spans.stream()
                    .limit(MAX_PARTS)
                    .noneMatch(span -> word.start() >= span.from() && word.end() <= span.to()))
        .map(MatchResult::group)
        .toList();
  }
}
