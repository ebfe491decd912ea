package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.MessageTree;
import java.util.HashMap;
import java.util.Map;

/** Finds the id that stands beside a value in its object. */
final class RowIds {
  private final MessageTree tree;
  private final Map<ContentNode, String> byObject = new HashMap<>();

  RowIds(MessageTree tree) {
    this.tree = tree;
  }

  /** Empty if there is none. */
  String beside(ContentNode value) {
    ContentNode object = value.parent();
    return object == null || object.kind() != ContentNode.Kind.OBJECT
        ? ""
        : byObject.computeIfAbsent(object, this::idOf);
  }

  private String idOf(ContentNode object) {
    for (ContentNode field : tree.children(object)) {
      FieldName name = FieldName.of(field.name());
      if (field.hasText() && name.id() && name.noun().isEmpty()) {
        return field.text();
      }
    }
    return "";
  }
}
