package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.ContentNode;
import java.util.List;

/**
 * A place in a request that carries a value which an earlier response showed.
 *
 * @param recorded the node's text, or the part of it that a rule of the user's has named
 * @param bindings where the live value may come from, the likeliest first; empty if it can't be had
 */
record ValueUse(
    RecordedRequest.Value value,
    String recorded,
    List<ValueBinding> bindings,
    ValueMeaning.Role role) {
  ContentNode node() {
    return value.node();
  }

  /** It only says where a client was, so nothing depends on it. */
  static boolean isInReferer(ContentNode node) {
    return node.root().name().equals("referer");
  }

  /** For reports, so without the value. */
  String describe() {
    ContentNode node = node();
    String name = node.name().isEmpty() ? "value" : node.name();
    String what =
        switch (node.kind()) {
          case SEGMENT -> "the id after /" + node.name();
          case COOKIE -> "the cookie " + name;
          case HEADER -> "the header " + name;
          default -> "the field " + name;
        };
    return bindings.isEmpty() ? what : what + ", from " + bindings.get(0).origin.request();
  }
}
