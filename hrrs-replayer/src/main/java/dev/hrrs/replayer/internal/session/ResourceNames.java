package dev.hrrs.replayer.internal.session;

import static java.util.Objects.requireNonNull;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.rules.PathTemplates;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads from names and paths what kind of thing a value belongs to. */
final class ResourceNames {
  static final FieldName NONE = FieldName.of("");

  /** Names that hold what a message is about, and say nothing of it. */
  private static final Set<String> WRAPPERS =
      Stream.of(
              "data result content record entry node edge value payload body response list row embedded variables input params"
                  .split(" ", -1))
          .map(word -> FieldName.of(word).noun())
          .collect(Collectors.toUnmodifiableSet());

  private static final Pattern ORIGIN = Pattern.compile("^(?:[\\w+.-]+:)?//[^/]*");
  private static final String ITEM = "item";

  private ResourceNames() {}

  /** {@code createNote} and {@code data-note-id} are both about a note. */
  static FieldName of(String name) {
    String rest = name.startsWith("data-") ? name.substring("data-".length()) : name;
    int end = 1;
    while (end < rest.length() && Character.isLowerCase(rest.charAt(end))) {
      end++;
    }
    boolean verb =
        end < rest.length() && FieldName.isVerb(rest.substring(0, end).toLowerCase(Locale.ROOT));
    return FieldName.of(
        verb && !FieldName.of(rest.substring(end)).noun().isEmpty() ? rest.substring(end) : rest);
  }

  /** {@code issue[tracker_id]} gives {@code tracker_id}, and {@code ids[]} gives {@code ids}. */
  static String lastPart(String name) {
    if (!name.endsWith("]")) {
      return name.startsWith("data-") ? name.substring("data-".length()) : name;
    }
    String[] parts = name.split("[\\[\\]]+", 0);
    for (int i = parts.length - 1; i >= 0; i--) {
      if (!ValueShapes.isNumber(parts[i])) {
        return parts[i];
      }
    }
    return name;
  }

  /** A name without its spelling and numbering: {@code tab_id} and {@code tabId} give the same. */
  static String plain(String name) {
    int small = 0;
    while (small < name.length() && name.charAt(small) >= 'a' && name.charAt(small) <= 'z') {
      small++;
    }
    if (small == name.length()) {
      return name;
    }
    StringBuilder plain = new StringBuilder(name.length());
    for (int i = 0; i < name.length(); i++) {
      if (Character.isLetter(name.charAt(i))) {
        plain.append(Character.toLowerCase(name.charAt(i)));
      }
    }
    return plain.toString();
  }

  /** Whose id a bare {@code id} is. */
  static FieldName owner(ContentNode id, UrlResource resource) {
    if (id.name().endsWith("]") && !id.name().startsWith(lastPart(id.name()))) {
      return of(id.name().substring(0, id.name().indexOf('[') + 1));
    }
    ContentNode outer = id.parent();
    if (id.kind() == ContentNode.Kind.PARAMETER
        && outer != null
        && outer.kind() != ContentNode.Kind.BODY) {
      FieldName linked = UrlResource.of(outer.text(), false).noun();
      return linked.noun().isEmpty() ? resource.noun() : linked;
    }
    for (; outer != null && !outer.hasText(); outer = outer.parent()) {
      if (outer.kind() == ContentNode.Kind.ELEMENT && !outer.isXml()) {
        return id.kind() == ContentNode.Kind.ATTRIBUTE ? NONE : resource.noun();
      }
      FieldName name = of(outer.name());
      boolean wraps =
          WRAPPERS.contains(name.noun()) || (name.noun().equals(ITEM) && resource.lists());
      if (!name.noun().isEmpty() && !wraps && !outer.name().equals(id.name())) {
        return name;
      }
    }
    return resource.noun();
  }

  /** Whose id the key of an object's member is. */
  static FieldName ownerOfKey(ContentNode key, UrlResource resource) {
    FieldName named = of(key.name());
    return named.noun().isEmpty() || WRAPPERS.contains(named.noun()) ? resource.noun() : named;
  }

  /**
   * The last row of another kind that a path names: {@code order 3} for {@code /orders/3/lines}.
   */
  static String parentIn(String path, String noun) {
    String[] segments = ValueShapes.hasDigit(path) ? path.split("/", 0) : new String[0];
    for (int i = segments.length - 1; i > 0; i--) {
      String kind = PathTemplates.isId(segments[i]) ? of(segments[i - 1]).noun() : "";
      if (!kind.isEmpty() && !kind.equals(noun)) {
        return kind + ' ' + segments[i];
      }
    }
    return "";
  }

  /** Whether two results of {@link #parentIn} are different rows of one kind. */
  static boolean areSiblings(String one, String other) {
    return !one.isEmpty()
        && !one.equals(other)
        && other.regionMatches(0, one, 0, one.indexOf(' ') + 1);
  }

  /** The path that leads to a segment, without any origin. */
  static String pathBefore(ContentNode segment) {
    String url = requireNonNull(segment.parent()).text();
    int end = segment.offset();
    String before = end > 300 ? "" : url.substring(0, end);
    return before.contains("//") ? ORIGIN.matcher(before).replaceFirst("") : before;
  }

  /** Whether two paths lead to the same word, from parents of the same depth and other names. */
  static boolean differInOneParent(String one, String other) {
    String[] ours = one.split("/", 0);
    String[] theirs = other.split("/", 0);
    // With a single word before the noun, such as /api or /admin, it is another view of the thing.
    return ours.length == theirs.length
        && ours.length > 3
        && ours[ours.length - 1].equals(theirs[theirs.length - 1]);
  }
}
