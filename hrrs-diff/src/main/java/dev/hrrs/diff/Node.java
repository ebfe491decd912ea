package dev.hrrs.diff;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** A part of an answer, in the form in which it is compared. */
public sealed interface Node {
  /**
   * Such as {@code string} or {@code object}. A change of it is never hidden by noise in a value.
   */
  String type();

  /** A single value. Those of the type {@code number} are compared as numbers. */
  record Leaf(String type, String value) implements Node {}

  /** Named parts, whose order does not count. {@code step} spells a name as a step of a path. */
  record Fields(String type, Map<String, Node> fields, UnaryOperator<String> step)
      implements Node {}

  /** Parts in an order. */
  record Items(List<Node> items) implements Node {
    @Override
    public String type() {
      return "array";
    }
  }
}
