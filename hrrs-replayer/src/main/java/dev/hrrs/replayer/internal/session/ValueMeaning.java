package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.rules.PathTemplates;
import java.util.Set;

/**
 * What a value stands for, as far as its place tells. Values are paired by comparing; this decides
 * where a short one such as 107 is that same value when a request carries it.
 *
 * @param name the field's name; empty in a path
 * @param noun the kind of thing that it belongs to, such as {@code order}; empty if unknown
 * @param head the noun's last word
 * @param path for a value in a path, what comes before it
 * @param bare its name, such as {@code id}, doesn't say whose it is, so the noun comes from around
 *     it
 * @param parent the row that it may be numbered under, such as {@code order 3}; empty if none
 */
record ValueMeaning(
    String name, String noun, String head, String path, Role role, boolean bare, String parent) {

  ValueMeaning(String name, String noun, String head, String path, Role role, boolean bare) {
    this(name, noun, head, path, role, bare, "");
  }

  /** What a value does. */
  enum Role {
    /** It says which row is meant. */
    ID,
    /** It says who is calling. */
    TOKEN,
    /** It says which version of a resource a client has. */
    VALIDATOR,
    OTHER
  }

  static final int SAME_NOUN = 4;
  static final int UNKNOWN_OWNER = 1;

  private static final Set<String> PRIMARY_KEYS = Set.of("id", "ids", "pk");
  private static final Set<String> NO_ID = Set.of("0", "-1", "null");
  private static final Set<String> ENTITY_TAGS = Set.of("etag", "if-match", "if-none-match");
  private static final Set<String> DATES =
      Set.of("last-modified", "if-modified-since", "if-unmodified-since");

  static ValueMeaning of(ContentNode node, UrlResource resource) {
    ValueMeaning meaning = ofPlace(node, resource);
    // It says that there is no such row.
    boolean none = meaning.role == Role.ID && NO_ID.contains(node.text());
    return none ? new ValueMeaning(meaning.name, "", "", "", Role.OTHER, false) : meaning;
  }

  private static ValueMeaning ofPlace(ContentNode node, UrlResource resource) {
    return switch (node.kind()) {
      case SEGMENT -> ofSegment(node);
      case KEY -> of("", ResourceNames.ownerOfKey(node, resource), "", Role.ID, false);
      case COOKIE -> ofCookie(node.name());
      case BODY -> ofField("id", node, resource);
      case WORD ->
          ValueShapes.isNumber(node.text())
              ? ofField(node.name(), node, resource).asId()
              : ofField(node.name(), node, resource);
      case HEADER ->
          ENTITY_TAGS.contains(node.name())
              ? new ValueMeaning(
                  "", "etag " + resource.noun().noun(), "", "", Role.VALIDATOR, false)
              : DATES.contains(node.name())
                  ? new ValueMeaning("", "date " + resource.path(), "", "", Role.VALIDATOR, false)
                  : ofField(node.name(), node, resource);
      case CHOICE -> ofField(node.name(), node, resource).asId();
      case PARAMETER -> ofParameter(node, resource);
      default -> ofField(node.name(), node, resource);
    };
  }

  static ValueMeaning ofCookie(String name) {
    return new ValueMeaning(
        "cookie " + name, "", "", "", FieldName.of(name).token() ? Role.TOKEN : Role.OTHER, false);
  }

  /** For a value that the user has named. */
  static ValueMeaning named(String name, String value) {
    FieldName field = FieldName.of(name);
    Role role =
        field.id() || ValueShapes.isNumber(value)
            ? Role.ID
            : field.token() ? Role.TOKEN : Role.OTHER;
    return of(ResourceNames.plain(name), field, "", role, false);
  }

  private static ValueMeaning of(
      String name, FieldName noun, String path, Role role, boolean bare) {
    return new ValueMeaning(name, noun.noun(), noun.head(), path, role, bare);
  }

  private static ValueMeaning ofSegment(ContentNode segment) {
    String text = segment.text();
    boolean id = PathTemplates.isId(text) || ValueShapes.isDistinctive(text);
    String before = ResourceNames.pathBefore(segment);
    ValueMeaning meaning =
        of("", ResourceNames.of(segment.name()), before, id ? Role.ID : Role.OTHER, false);
    return id ? meaning.under(before) : meaning;
  }

  private static ValueMeaning ofField(String written, ContentNode node, UrlResource resource) {
    String last = ResourceNames.lastPart(written);
    FieldName field = ResourceNames.of(last);
    String name = ResourceNames.plain(last);
    boolean number = ValueShapes.isNumber(node.text());
    if (field.token() && !(field.id() && (number || node.listItem() != null))) {
      return of(name, field, "", Role.TOKEN, false);
    }
    if (field.id() && field.noun().isEmpty()) {
      // An order's number 5 is not the order 5, while a code such as K7 can be nothing else.
      boolean identifies = PRIMARY_KEYS.contains(name) || !number;
      ValueMeaning meaning =
          of(name, identifies ? ResourceNames.owner(node, resource) : field, "", Role.ID, true);
      boolean ofResource = node.listItem() != null || meaning.noun.equals(resource.noun().noun());
      return number && ofResource ? meaning.under(resource.path()) : meaning;
    }
    ContentNode parent = node.parent();
    boolean inObject = parent != null && parent.kind() == ContentNode.Kind.OBJECT;
    boolean count = number && inObject && !field.id() && name.endsWith("s");
    boolean argument = parent != null && parent.kind() == ContentNode.Kind.CALL && number;
    return count
        ? new ValueMeaning(name, "", "", "", Role.OTHER, false)
        : of(name, field, "", field.id() || argument ? Role.ID : Role.OTHER, false);
  }

  /** A number in a row's link says which row it is, whatever its name. */
  private static ValueMeaning ofParameter(ContentNode node, UrlResource resource) {
    ValueMeaning meaning = ofField(node.name(), node, resource);
    boolean inRowsLink =
        node.listItem() != null && node.enclosing(ContentNode.Kind.ELEMENT) != null;
    return inRowsLink && ValueShapes.isNumber(node.text()) ? meaning.asId() : meaning;
  }

  private ValueMeaning under(String parentPath) {
    return new ValueMeaning(
        name, noun, head, path, role, bare, ResourceNames.parentIn(parentPath, noun));
  }

  ValueMeaning asId() {
    return new ValueMeaning(name, noun, head, path, Role.ID, bare, parent);
  }

  /** A checkbox or a {@code data-id} belongs to what the link beside it leads to. */
  ValueMeaning ownedBy(ValueMeaning link) {
    return new ValueMeaning(name, link.noun, link.head, path, Role.ID, bare, link.parent);
  }

  /** Whether the two are ids of one kind of thing. */
  boolean isSameThing(ValueMeaning other) {
    return !noun.isEmpty()
        && noun.equals(other.noun)
        && !isUnderOtherParent(other)
        && !ResourceNames.areSiblings(parent, other.parent);
  }

  /** As the issues of two repositories are, which are numbered apart. */
  private boolean isUnderOtherParent(ValueMeaning other) {
    return !path.isEmpty()
        && !other.path.isEmpty()
        && !path.equals(other.path)
        && ResourceNames.differInOneParent(path, other.path);
  }

  /** How likely it is that a request means this value by an equal one; 0 if it doesn't. */
  int closenessTo(ValueMeaning used, RecordedRequest request) {
    boolean sameName = !name.isEmpty() && name.equals(used.name);
    if (isSameThing(used)) {
      // A path may hold a row's number, and a field its id.
      return SAME_NOUN
          + (name.isEmpty() == used.name.isEmpty() ? 1 : 0)
          + (sameName || (!path.isEmpty() && path.equals(used.path)) ? 1 : 0);
    }
    if (sameName && !PRIMARY_KEYS.contains(name)) {
      return noun.equals(request.resource().noun().noun()) ? SAME_NOUN + 3 : 3;
    }
    if (role == Role.TOKEN && used.role == Role.TOKEN) {
      return 2;
    }
    if (role != Role.ID || used.role != Role.ID) {
      return 0;
    }
    if (!noun.isEmpty() && noun.equals(used.noun)) {
      // Where its own parent has shown no such id, the ids may well be the same under all.
      return isUnderOtherParent(used) ? 0 : 2;
    }
    if (used.noun.equals("parent") && noun.equals(request.resource().noun().noun())) {
      return 2;
    }
    if (noun.isEmpty() || used.noun.isEmpty()) {
      return isPrimaryOrOwned() && used.isPrimaryOrOwned() ? UNKNOWN_OWNER : 0;
    }
    return noun.equals(used.head) || head.equals(used.noun) || (used.bare && request.mentions(head))
        ? 2
        : 0;
  }

  private boolean isPrimaryOrOwned() {
    return !noun.isEmpty() || name.isEmpty() || PRIMARY_KEYS.contains(name);
  }

  boolean isPrimaryKey() {
    return bare && PRIMARY_KEYS.contains(name);
  }
}
