package dev.hrrs.rules.internal.redact;

import dev.hrrs.content.spi.tree.Node;
import dev.hrrs.rules.internal.redact.SecretName.Strength;
import dev.hrrs.rules.internal.select.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The rules that name a header, a cookie, a parameter or a path in JSON. */
final class NamedRules {
  private static final Set<Node.Kind> FIELDS =
      EnumSet.of(
          Node.Kind.PARAMETER,
          Node.Kind.HIDDEN,
          Node.Kind.INPUT,
          Node.Kind.CHOICE,
          Node.Kind.TEXT,
          Node.Kind.ATTRIBUTE,
          Node.Kind.ELEMENT,
          Node.Kind.CELL,
          Node.Kind.ENTRY);

  private final Targets targets;

  NamedRules(Targets targets) {
    this.targets = targets;
  }

  @Nullable Claim claim(Node node) {
    if (targets.names.isEmpty() && targets.paths.isEmpty()) {
      return null;
    }
    Node parent = node.parent();
    parent =
        parent != null && (parent.kind() == Node.Kind.CAPTIONED || parent.kind() == Node.Kind.ENTRY)
            ? parent.parent()
            : parent;
    boolean member = parent != null && !parent.hasText() && !FIELDS.contains(node.kind());
    Claim claim = null;
    for (Targets.Named named : targets.names) {
      boolean fits =
          switch (named.place()) {
            case HEADER -> node.kind() == Node.Kind.HEADER;
            case COOKIE -> node.kind() == Node.Kind.COOKIE;
            case PARAMETER ->
                FIELDS.contains(node.kind())
                    || node.kind() == Node.Kind.LITERAL
                    || (!member
                        && (node.kind() == Node.Kind.VALUE || node.kind() == Node.Kind.OBJECT));
          };
      claim =
          named.rule().note(fits && named.isCalled(node.name()))
              ? named(named.rule(), node)
              : claim;
    }
    if (member && node.hasText() && node.kind() != Node.Kind.KEY && !targets.paths.isEmpty()) {
      List<Object> path = jsonPath(node);
      for (Targets.AtPath at : targets.paths) {
        claim = at.rule().note(at.path().covers(path)) ? named(at.rule(), node) : claim;
      }
    }
    return claim;
  }

  @Nullable Claim claimOfParameter(String name) {
    for (Targets.Named named : targets.names) {
      if (named.rule().note(named.place() == Targets.Place.PARAMETER && named.isCalled(name))) {
        return new Claim(named.rule(), "field " + name, Strength.TOKEN, false);
      }
    }
    return null;
  }

  private static Claim named(Rule rule, Node node) {
    return new Claim(rule, Audit.placeOf(node, node.name()), Strength.TOKEN, false);
  }

  private static List<Object> jsonPath(Node value) {
    List<Object> path = new ArrayList<>();
    String key = value.name();
    for (Node node = value, parent = node.parent();
        parent != null && !parent.hasText();
        node = parent, parent = node.parent()) {
      if (parent.kind() == Node.Kind.ARRAY || parent.kind() == Node.Kind.OBJECT) {
        path.add(parent.kind() == Node.Kind.ARRAY ? (Object) node.index() : key);
        key = parent.name();
      }
    }
    Collections.reverse(path);
    return path;
  }
}
