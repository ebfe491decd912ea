package dev.hrrs.diff.internal.compare;

import dev.hrrs.content.spi.alignment.ListAlignment;
import dev.hrrs.content.spi.alignment.ListItem;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.diff.internal.parts.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A part as an item of a list that is being lined up. What is known to vary tells nothing of it.
 */
final class PartItem implements ListItem {

  private static final int MAX_FEATURES = 32;
  private static final int MAX_PARTS = 200;
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]++");

  private final Part part;
  private final BaselineVariations variations;
  private final boolean keyed;
  private final boolean keepsFeatures;
  private @Nullable List<Feature> features;
  private int visited;

  private PartItem(Part part, BaselineVariations variations, boolean keyed, boolean keepsFeatures) {
    this.keepsFeatures = keepsFeatures;
    this.part = part;
    this.variations = variations;
    this.keyed = keyed;
  }

  /** {@code keyed} if they are fields, whose names are part of what they show. */
  static List<PartItem> listOf(List<Part> parts, BaselineVariations variations, boolean keyed) {
    return parts.stream()
        .map(
            part ->
                new PartItem(
                    part, variations, keyed, parts.size() < ListAlignment.MAX_WITH_FEATURES))
        .toList();
  }

  @Override
  public long hash() {
    return keyed ? Part.mix(Part.hashOf(part.name()), part.hash()) : part.hash();
  }

  @Override
  public long roughHash() {
    long[] hash = {0};
    visited = 0;
    part.visit(
        inside -> {
          hash[0] = Part.mix(hash[0], Tokens.hashWithoutGenerated(inside.text()));
          return ++visited < MAX_PARTS;
        });
    return hash[0];
  }

  @Override
  public String kind() {
    return part.kind();
  }

  @Override
  public List<Feature> features() {
    if (features != null) {
      return features;
    }
    List<Feature> found = new ArrayList<>(4);
    Part content = part.content();
    visited = 0;
    if (content.fields().isEmpty() && content.items().isEmpty()) {
      WORD.matcher(content.text())
          .results()
          .limit(MAX_FEATURES)
          .forEach(word -> found.add(feature(0, word.group())));
    } else {
      collect(content, 0, found);
    }
    if (keyed && !variations.renamed.contains(part)) {
      found.add(new Feature(1, Part.hashOf(part.name()), false));
    }
    features = keepsFeatures ? found : null;
    return found;
  }

  /** A flag is left out, since it agrees by chance. */
  private void collect(Part inside, long field, List<Feature> found) {
    if (!inside.text().isEmpty()
        && !inside.type().equals(Part.BOOLEAN)
        && variations.isStable(inside)) {
      found.add(feature(field, inside.text()));
    }
    for (List<Part> children : List.of(inside.fields(), inside.items())) {
      for (int i = 0;
          i < children.size() && found.size() < MAX_FEATURES && visited++ < MAX_PARTS;
          i++) {
        Part child = children.get(i);
        collect(
            child.content(),
            Part.mix(field, child.name().hashCode() + (child.name().equals("td") ? i : 0L)),
            found);
      }
    }
  }

  private static Feature feature(long field, String text) {
    return new Feature(
        field,
        Part.hashOf(text),
        text.chars().anyMatch(Character::isLetter)
            && !(text.length() < ValueShapes.SHORTEST_DISTINCTIVE
                && Character.isDigit(text.charAt(0))));
  }
}
