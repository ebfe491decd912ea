package dev.hrrs.diff.internal.compare;

import dev.hrrs.diff.internal.parts.Part;
import dev.hrrs.rules.PathTemplates;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Where a part stands in a message.
 *
 * @param part the baseline's, or for an added one the candidate's
 * @param step what it adds to a path
 * @param positionalStep the same by position alone, as release 1 spelled it
 * @param jsonStep a key or an index for JSON paths; null outside JSON
 * @param index its position among its parent's fields or items
 * @param listed it is one of many that share its path
 */
record PartPosition(
    @Nullable PartPosition parent,
    Part part,
    String step,
    String positionalStep,
    @Nullable Object jsonStep,
    int index,
    boolean listed) {

  private static final Pattern PLAIN_KEY = Pattern.compile("[\\w$-]+");

  static PartPosition root(Part part, String path, String positionalPath) {
    return new PartPosition(null, part, path, positionalPath, null, 0, false);
  }

  /** The place of what its text holds. */
  PartPosition inside(Part inner) {
    return new PartPosition(this, inner, "", "", null, -1, false);
  }

  /**
   * Keys that are ids would each get a path of their own, and no noise could be learned of them.
   */
  PartPosition field(Part field, int position, boolean renamed) {
    String name = field.name();
    UnaryOperator<String> own = part.step();
    boolean json = own != null || part.type().equals(Part.OBJECT);
    boolean id = own == null && json && (renamed || (PathTemplates.isId(name) && !isProtobuf()));
    String spelled =
        own != null
            ? own.apply(name)
            : switch (part.type()) {
              case Part.OBJECT ->
                  id ? ".*" : PLAIN_KEY.matcher(name).matches() ? "." + name : "['" + name + "']";
              case Part.ELEMENT -> "/@" + name;
              case Part.DOCUMENT -> "/!" + name;
              case Part.URL -> "?" + name;
              case Part.TEMPLATE -> "";
              case Part.LINES -> (parent == null ? "line " : " line ") + name;
              default -> "." + name;
            };
    return new PartPosition(this, field, spelled, spelled, json ? name : null, position, id);
  }

  /** Its numbers name fields, and are no ids. */
  private boolean isProtobuf() {
    return part.fields().stream().limit(1).anyMatch(field -> field.type().equals(Part.REPEATED));
  }

  PartPosition item(Part item, int position, String spelled, String positional, boolean isListed) {
    Object json = !part.type().equals(Part.ARRAY) ? null : isListed ? -1 : position;
    return new PartPosition(this, item, spelled, positional, json, position, isListed);
  }

  /** From the root down. */
  List<PartPosition> chain() {
    List<PartPosition> chain = new ArrayList<>();
    for (PartPosition place = this; place != null; place = place.parent) {
      chain.add(place);
    }
    Collections.reverse(chain);
    return chain;
  }

  String path() {
    return chain().stream().map(PartPosition::step).collect(Collectors.joining());
  }

  /** The nearest name of a field that it is, or is the value of. */
  String name() {
    return !part.name().isEmpty() || parent == null || parent.part.type().equals(Part.ELEMENT)
        ? part.name()
        : parent.name();
  }
}
