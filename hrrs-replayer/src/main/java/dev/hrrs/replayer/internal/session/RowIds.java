package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.Node;
import java.util.HashMap;
import java.util.Map;

/** Finds the id that stands beside a value in its object. */
final class RowIds {
  private final MessageTree tree;
  private final Map<Node, String> byObject = new HashMap<>();

  RowIds(MessageTree tree) {
    this.tree = tree;
  }

  /** Empty if there is none. */
  String beside(Node value) {
    Node object = value.parent();
    return object == null || object.kind() != Node.Kind.OBJECT
        ? ""
        : byObject.computeIfAbsent(object, this::idOf);
  }

  private String idOf(Node object) {
    for (Node field : tree.children(object)) {
      FieldName name = FieldName.of(field.name());
      if (field.hasText() && name.id() && name.noun().isEmpty()) {
        return field.text();
      }
    }
    return "";
  }
}
