package dev.hrrs.diff.internal.compare;

import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.diff.internal.parts.Part;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Walks two parts side by side. Given two baselines, it notes their variations. Given a baseline
 * and a candidate, it reports what those variations don't explain.
 */
final class PartComparer {

  /** Past this, a text is compared as text, whatever it holds. */
  private static final int MAX_LAYERS = 16;

  private static final int MAX_ROW_PARTS = 500;
  private static final Set<String> TEXTS = Set.of(Part.TEXT, Part.STRING, Part.COOKIE, Part.URL);
  private static final Pattern INTEGER = Pattern.compile("\\d{1,9}");

  private static final Pattern ID_IN_NAME = Pattern.compile("[A-Za-z0-9]{1,100}+");

  private final BaselineVariations variations;
  private final boolean learns;
  private final Consumer<Difference> listener;
  private int layers;

  /**
   * A row that has moved, since others before it came or went, and the rows that stand where it
   * stood and stands.
   */
  private record Shift(int by, @Nullable Part oursAtNewPlace, @Nullable Part theirsAtOldPlace) {}

  private @Nullable Shift shift;

  private PartComparer(
      BaselineVariations variations, boolean learns, Consumer<Difference> listener) {
    this.variations = variations;
    this.learns = learns;
    this.listener = listener;
  }

  static void learn(
      PartPosition baseline, Part other, BaselineVariations into, Consumer<Difference> listener) {
    new PartComparer(into, true, listener).walk(baseline, other);
  }

  static void judge(
      PartPosition baseline,
      Part candidate,
      BaselineVariations known,
      Consumer<Difference> listener) {
    new PartComparer(known, false, listener).walk(baseline, candidate);
  }

  private void walk(PartPosition place, Part after) {
    Part before = place.part();
    if (before.hash() == after.hash()) {
      return;
    }
    if (!before.kind().equals(after.kind())) {
      if (learns) {
        variations.retyped.put(before, after.kind());
      }
      if (learns
          || !(after.kind().equals(variations.retyped.get(before))
              || variations.optional.contains(before))) {
        listener.accept(new Difference(place, ChangeKind.TYPE, before, after, null));
      }
    } else if (learns || !variations.isUnsure(before)) {
      if (!before.text().equals(after.text())) {
        texts(place, after);
      }
      if (!before.fields().isEmpty() || !after.fields().isEmpty()) {
        fields(place, after);
      }
      if (!before.items().isEmpty() || !after.items().isEmpty()) {
        items(place, after);
      }
    }
  }

  private void texts(PartPosition place, Part after) {
    Part before = place.part();
    if (compareInside(place, after)) {
      return;
    }
    String text = before.text();
    boolean tokens = TEXTS.contains(before.type());
    List<Hunk> hunks =
        tokens ? TokenDiff.between(before, after) : List.of(Hunk.whole(text, after.text()));
    if (learns && !hunks.isEmpty()) {
      variations.spans.put(before, NoisySpan.of(hunks, text, after.text()));
    } else if (!learns) {
      hunks =
          hunks.stream()
              .filter(hunk -> !isNoise(before, after, hunk) && !followsPosition(place, after, hunk))
              .toList();
    }
    for (Hunk hunk : joined(hunks, text, after.text())) {
      listener.accept(new Difference(place, ChangeKind.VALUE, before, after, hunk));
    }
  }

  private boolean isNoise(Part before, Part after, Hunk hunk) {
    boolean hasSpans = TEXTS.contains(before.type()) || before.type().equals(Part.NUMBER);
    return hasSpans
        ? variations.excuses(before, hunk, after.text())
        : variations.spans.containsKey(before);
  }

  /** The words of a phrase are one change, and so are the pieces of a generated value. */
  private static List<Hunk> joined(List<Hunk> hunks, String text, String other) {
    boolean words =
        hunks.stream()
            .noneMatch(
                hunk ->
                    ValueShapes.hasDigit(
                        text.substring(hunk.from(), hunk.to())
                            + other.substring(hunk.otherFrom(), hunk.otherTo())));
    return TokenDiff.join(hunks, text, words ? " " : TokenDiff.JOINERS.replace("/", ""));
  }

  private boolean compareInside(PartPosition place, Part after) {
    Part before = place.part();
    Part ours =
        layers == MAX_LAYERS
                || variations.asText
                || variations.spans.containsKey(before)
                || after.isOpen()
            ? null
            : before.inner();
    Part theirs = ours == null ? null : after.inner();
    if (ours == null
        || theirs == null
        || !ours.kind().equals(theirs.kind())
        || ((ours.type().equals(Part.SIGNED_TOKEN) || before.mayBeBytes())
            && ours.hash() == theirs.hash()
            && !variations.layered.contains(before))) {
      return false;
    }
    if (learns) {
      variations.layered.add(before);
    }
    layers++;
    walk(place.inside(ours), theirs);
    layers--;
    return true;
  }

  /** Row numbers and stripes change in every row after one that came or went. */
  private boolean followsPosition(PartPosition place, Part after, Hunk hunk) {
    Shift moved = shift;
    if (moved == null) {
      return false;
    }
    String from = place.part().text().substring(hunk.from(), hunk.to());
    String to = after.text().substring(hunk.otherFrom(), hunk.otherTo());
    return (INTEGER.matcher(from).matches()
            && INTEGER.matcher(to).matches()
            && Integer.parseInt(to) - Integer.parseInt(from) == moved.by()
            && shows(moved.oursAtNewPlace(), place.part(), to)
            && shows(moved.theirsAtOldPlace(), place.part(), from))
        || (place.part().name().equals("class")
            && place.parent() != null
            && place.parent().listed());
  }

  /** A row that is not there contradicts nothing. */
  private static boolean shows(@Nullable Part row, Part like, String number) {
    int[] visited = {0};
    return row == null
        || !row.visit(
            part ->
                ++visited[0] < MAX_ROW_PARTS
                    && !((part.name().equals(like.name())
                            || ValueShapes.isNumber(like.name())
                            || part.text().contains(like.name() + "="))
                        && part.text().contains(number)));
  }

  private void fields(PartPosition place, Part after) {
    Part before = place.part();
    FieldPairs pairs = new FieldPairs(before, after, variations, learns);
    boolean mayBeCut = !before.type().equals(Part.ELEMENT);
    for (int i = 0; i < before.fields().size(); i++) {
      Part field = before.fields().get(i);
      Part partner = pairs.partnerOf(i);
      boolean renamed = partner != null && !partner.name().equals(field.name());
      if (partner == null && !(mayBeCut && after.isOpen())) {
        missing(place.field(field, i, variations.renamed.contains(field)));
      } else if (partner != null && (renamed || partner.hash() != field.hash())) {
        PartPosition inside = place.field(field, i, renamed || variations.renamed.contains(field));
        if (renamed) {
          rename(inside, partner);
        }
        walk(inside, partner);
      }
    }
    for (Part field : mayBeCut && before.isOpen() ? List.<Part>of() : pairs.added()) {
      added(before, place.field(field, -1, false), other -> other.name().equals(field.name()));
    }
  }

  private void rename(PartPosition field, Part partner) {
    String name = field.part().name();
    if (learns) {
      variations.renamed.add(field.part());
    }
    boolean sameCookie =
        partner.type().equals(Part.COOKIE) && withoutIds(name).equals(withoutIds(partner.name()));
    if (!sameCookie && (learns || !variations.renamed.contains(field.part()))) {
      listener.accept(
          new Difference(
              field,
              ChangeKind.VALUE,
              Part.leaf("key", "", name),
              Part.leaf("key", "", partner.name()),
              Hunk.whole(name, partner.name())));
    }
  }

  private static String withoutIds(String name) {
    return ID_IN_NAME
        .matcher(name)
        .replaceAll(
            word ->
                ValueShapes.isRandom(word.group())
                    ? "#"
                    : word.group().replaceAll("\\p{XDigit}*\\d\\p{XDigit}*", "#"));
  }

  private void items(PartPosition place, Part after) {
    Part before = place.part();
    if (before.isUnordered()
        && (before.isOpen() || after.isOpen())
        && (before.isOpen() || before.items().size() >= after.items().size())
        && (after.isOpen() || after.items().size() >= before.items().size())) {
      // Which rows came first, and so were kept, is chance.

      return;
    }
    if (ItemPairs.areTuples(before, after)) {
      for (int i = 0; i < before.items().size(); i++) {
        walk(
            place.item(before.items().get(i), i, "[" + i + "]", "[" + i + "]", false),
            after.items().get(i));
      }
      return;
    }
    List<Part> ours = asFarAs(before, after);
    List<Part> theirs = asFarAs(after, before);
    boolean anyOrder = learns || variations.reordered.contains(before);
    ItemPairs pairs =
        before.isUnordered()
            ? RowPairs.of(ours, theirs, variations)
            : ItemPairs.of(ours, theirs, variations, false, anyOrder);
    boolean single = ours.size() <= 1 && theirs.size() <= 1;
    boolean cut = before.isOpen() || after.isOpen();
    boolean resized = pairs.added.length > 0 || Arrays.stream(pairs.partners).anyMatch(j -> j < 0);
    int lastPaired =
        IntStream.range(0, ours.size()).filter(i -> pairs.partners[i] >= 0).max().orElse(-1);
    ItemPlaces places = new ItemPlaces(place, ours, single);
    Shift outerShift = shift;
    for (int i = 0; i < ours.size(); i++) {
      int j = pairs.partners[i];
      if (j < 0
          && !(cut && i > lastPaired && (after.isOpen() || theirs.size() < after.items().size()))) {
        missing(places.of(i));
      } else if (j >= 0 && ours.get(i).hash() != theirs.get(j).hash()) {
        shift =
            resized && !before.isUnordered() && i != j
                ? new Shift(j - i, rowAt(ours, j, ours.get(i)), rowAt(theirs, i, ours.get(i)))
                : outerShift;
        walk(places.of(i), theirs.get(j));
      }
    }
    shift = outerShift;
    int lastPartner = Arrays.stream(pairs.partners).max().orElse(-1);
    ItemPlaces addedPlaces = new ItemPlaces(place, theirs, single);
    for (int j : pairs.added) {
      Part item = theirs.get(j);
      if (!(cut && j > lastPartner && (before.isOpen() || ours.size() < before.items().size()))) {
        added(before, addedPlaces.of(j), other -> other.hash() == item.hash());
      }
    }
    if (pairs.reordered && (learns ? variations.reordered.add(before) : !anyOrder)) {
      listener.accept(new Difference(place, ChangeKind.ORDER, before, after, null));
    }
  }

  private static @Nullable Part rowAt(List<Part> rows, int position, Part like) {
    return position < rows.size() && rows.get(position).kind().equals(like.kind())
        ? rows.get(position)
        : null;
  }

  private static List<Part> asFarAs(Part list, Part other) {
    return other.isOpen()
        ? list.items().subList(0, Math.min(list.items().size(), other.items().size()))
        : list.items();
  }

  private void missing(PartPosition place) {
    if (learns
        ? variations.optional.add(place.part())
        : !variations.optional.contains(place.part())) {
      listener.accept(new Difference(place, ChangeKind.MISSING, place.part(), null, null));
    }
  }

  private void added(Part holder, PartPosition place, Predicate<Part> isSame) {
    if (learns) {
      variations.extra.computeIfAbsent(holder, unused -> new ArrayList<>()).add(place.part());
    }
    if (learns
        || variations.extra.getOrDefault(holder, List.of()).stream()
            .limit(1000)
            .noneMatch(isSame)) {
      listener.accept(new Difference(place, ChangeKind.ADDED, null, place.part(), null));
    }
  }
}
