package dev.hrrs.rules.internal.redact;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.rules.internal.redact.SecretName.Strength;
import dev.hrrs.rules.spi.TrackedRule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The rules that name a header, a cookie, a parameter or a path in JSON. */
final class NamedRules {
  private static final Set<ContentNode.Kind> FIELDS =
      EnumSet.of(
          ContentNode.Kind.PARAMETER,
          ContentNode.Kind.HIDDEN,
          ContentNode.Kind.INPUT,
          ContentNode.Kind.CHOICE,
          ContentNode.Kind.TEXT,
          ContentNode.Kind.ATTRIBUTE,
          ContentNode.Kind.ELEMENT,
          ContentNode.Kind.CELL,
          ContentNode.Kind.ENTRY);

  private final RedactionTargets targets;

  NamedRules(RedactionTargets targets) {
    this.targets = targets;
  }

  @Nullable ReplacementReason claim(ContentNode node) {
    if (targets.names.isEmpty() && targets.paths.isEmpty()) {
      return null;
    }
    ContentNode parent = node.parent();
    parent =
        parent != null
                && (parent.kind() == ContentNode.Kind.CAPTIONED
                    || parent.kind() == ContentNode.Kind.ENTRY)
            ? parent.parent()
            : parent;
    boolean member = parent != null && !parent.hasText() && !FIELDS.contains(node.kind());
    ReplacementReason claim = null;
    for (RedactionTargets.Named named : targets.names) {
      boolean fits =
          switch (named.place()) {
            case HEADER -> node.kind() == ContentNode.Kind.HEADER;
            case COOKIE -> node.kind() == ContentNode.Kind.COOKIE;
            case PARAMETER ->
                FIELDS.contains(node.kind())
                    || node.kind() == ContentNode.Kind.LITERAL
                    || (!member
                        && (node.kind() == ContentNode.Kind.VALUE
                            || node.kind() == ContentNode.Kind.OBJECT));
          };
      claim =
          named.rule().note(fits && named.isCalled(node.name()))
              ? named(named.rule(), node)
              : claim;
    }
    if (member
        && node.hasText()
        && node.kind() != ContentNode.Kind.KEY
        && !targets.paths.isEmpty()) {
      List<Object> path = jsonPath(node);
      for (RedactionTargets.AtPath at : targets.paths) {
        claim = at.rule().note(at.path().covers(path)) ? named(at.rule(), node) : claim;
      }
    }
    return claim;
  }

  @Nullable ReplacementReason claimOfParameter(String name) {
    for (RedactionTargets.Named named : targets.names) {
      if (named
          .rule()
          .note(named.place() == RedactionTargets.Place.PARAMETER && named.isCalled(name))) {
        return new ReplacementReason(named.rule(), "field " + name, Strength.TOKEN, false);
      }
    }
    return null;
  }

  /** A row counts as a form and as an object alike. */
  @Nullable ReplacementReason claimOfColumn(String name) {
    for (RedactionTargets.AtPath at : targets.paths) {
      if (at.rule().note(at.path().covers(List.of(name)))) {
        return new ReplacementReason(at.rule(), "field " + name, Strength.TOKEN, false);
      }
    }
    return claimOfParameter(name);
  }

  private static ReplacementReason named(TrackedRule rule, ContentNode node) {
    return new ReplacementReason(
        rule, RedactionAudit.placeOf(node, node.name()), Strength.TOKEN, false);
  }

  private static List<Object> jsonPath(ContentNode value) {
    List<Object> path = new ArrayList<>();
    String key = value.name();
    for (ContentNode node = value, parent = node.parent();
        parent != null && !parent.hasText();
        node = parent, parent = node.parent()) {
      if (parent.kind() == ContentNode.Kind.ARRAY || parent.kind() == ContentNode.Kind.OBJECT) {
        path.add(parent.kind() == ContentNode.Kind.ARRAY ? (Object) node.index() : key);
        key = parent.name();
      }
    }
    Collections.reverse(path);
    return path;
  }
}
