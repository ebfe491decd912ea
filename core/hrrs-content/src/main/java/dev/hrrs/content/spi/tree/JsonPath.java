package dev.hrrs.content.spi.tree;

import dev.hrrs.api.spi.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A path such as {@code $.items[*].card}, {@code $..token} or {@code user['a.b']}. It covers all
 * that is below it, passes through arrays that it does not mention, and without its {@code $}
 * starts at any depth.
 */
public final class JsonPath {
  private static final Pattern STEP =
      Pattern.compile(
          "(\\.\\.(?=\\[)|\\.(?=\\.))|\\.?\\[(?:(\\d{1,9})|\\*?|'([^']*)'|\"([^\"]*)\")]|\\.([^.\\[]+)");

  private enum Wildcard {
    ONE,
    MANY
  }

  /** Each a key, an index or a wildcard. */
  private final List<Object> steps = new ArrayList<>();

  public JsonPath(String text) {
    String path =
        text.equals("$") || text.startsWith("$.") || text.startsWith("$[")
            ? text.substring(1)
            : text.startsWith(".") ? text : ".." + text;
    Matcher step = STEP.matcher(path);
    for (int at = 0; at < path.length(); at = step.end()) {
      if (!step.region(at, path.length()).lookingAt()) {
        throw new IllegalArgumentException(
            Text.quote(text) + " is not a JSON path such as $.user.password or items[*].card");
      }
      String key =
          Stream.of(step.group(3), step.group(4), step.group(5))
              .filter(Objects::nonNull)
              .findFirst()
              .orElse("*");
      steps.add(
          step.group(1) != null
              ? Wildcard.MANY
              : step.group(2) != null
                  ? (Object) Integer.valueOf(step.group(2))
                  : key.equals("*") ? Wildcard.ONE : key);
    }
  }

  /**
   * {@code path} has a String for each key and an Integer for each index, from the root down. A
   * negative index stands for any.
   */
  public boolean covers(List<Object> path) {
    // The steps that have been matched, for every way of reading the path so far.
    BitSet reached = new BitSet();
    reached.set(0);
    for (Object part : path) {
      if (reached.get(steps.size())) {
        return true;
      }
      BitSet next = new BitSet();
      for (int i = reached.nextSetBit(0);
          i >= 0 && i < steps.size();
          i = reached.nextSetBit(i + 1)) {
        Object step = steps.get(i);
        if (step == Wildcard.MANY) {
          next.set(i);
          reached.set(i + 1);
        } else if (step == Wildcard.ONE
            || step.equals(part)
            || (part instanceof Integer index
                && (step.equals(index.toString()) || (index < 0 && step instanceof Integer)))) {
          next.set(i + 1);
        } else if (part instanceof Integer && step instanceof String) {
          next.set(i);
        }
      }
      reached = next;
    }
    return reached.get(steps.size());
  }

  /** The literals that it covers in a message's body. */
  public List<ContentNode> valuesIn(MessageTree message) {
    List<ContentNode> values = new ArrayList<>();
    for (ContentNode root : message.roots()) {
      if (root.kind() == ContentNode.Kind.BODY) {
        collect(message, root, new ArrayList<>(), values);
      }
    }
    return values;
  }

  private void collect(
      MessageTree message, ContentNode node, List<Object> path, List<ContentNode> values) {
    if (node.kind() == ContentNode.Kind.VALUE && covers(path)) {
      values.add(node);
      return;
    }
    List<ContentNode> children = message.children(node);
    for (int i = 0; i < children.size(); i++) {
      ContentNode child = children.get(i);
      int length = path.size();
      if (node.kind() == ContentNode.Kind.ARRAY) {
        path.add(i);
      } else if (node.kind() == ContentNode.Kind.OBJECT) {
        path.add(
            child.kind() == ContentNode.Kind.ENTRY
                ? message.nodes().get(child.index() + 1).text()
                : child.name());
      }
      collect(message, child, path, values);
      path.subList(length, path.size()).clear();
    }
  }
}
