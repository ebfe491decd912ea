package dev.hrrs.diff.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.diff.Node;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the differences of two trees. Arrays are lined up by content, so that a new order is one
 * difference and not many.
 */
final class Trees {
  /** Lining up by likeness takes the square of this many comparisons. */
  private static final int MAX_LINED_UP = 200;

  private static final int SHOWN_CHARS = 300;

  private final Consumer<Difference> listener;
  private final List<Object> steps = new ArrayList<>();

  private Trees(Consumer<Difference> listener) {
    this.listener = listener;
  }

  static void compare(String path, Node before, Node after, Consumer<Difference> listener) {
    new Trees(listener).walk(path, before, after);
  }

  private void walk(String path, @Nullable Node before, @Nullable Node after) {
    if (before == null || after == null) {
      report(path, before == null ? Difference.Kind.ADDED : Difference.Kind.MISSING, before, after);
    } else if (!before.type().equals(after.type())) {
      report(path, Difference.Kind.TYPE, before, after);
    } else if (before instanceof Node.Fields left && after instanceof Node.Fields right) {
      Set<String> names = new LinkedHashSet<>(left.fields().keySet());
      names.addAll(right.fields().keySet());
      if (left.type().equals("element")
          && names.remove(Bodies.SEQUENCE)
          && left.fields().keySet().equals(right.fields().keySet())
          && !Objects.equals(
              left.fields().get(Bodies.SEQUENCE), right.fields().get(Bodies.SEQUENCE))) {
        report(
            path,
            Difference.Kind.ORDER,
            left.fields().get(Bodies.SEQUENCE),
            right.fields().get(Bodies.SEQUENCE));
      }
      for (String name : names) {
        descend(
            path + left.step().apply(name),
            name,
            left.fields().get(name),
            right.fields().get(name));
      }
    } else if (before instanceof Node.Items left && after instanceof Node.Items right) {
      items(path, left, right);
    } else if (!before.equals(after)) {
      report(path, Difference.Kind.VALUE, before, after);
    }
  }

  private void descend(String path, Object step, @Nullable Node before, @Nullable Node after) {
    if (!Objects.equals(before, after)) {
      steps.add(step);
      walk(path, before, after);
      steps.remove(steps.size() - 1);
    }
  }

  private void report(
      String path, Difference.Kind kind, @Nullable Node before, @Nullable Node after) {
    listener.accept(new Difference(path, List.copyOf(steps), kind, before, after));
  }

  private void items(String path, Node.Items before, Node.Items after) {
    List<Node> left = before.items();
    List<Node> right = after.items();
    List<String> types = left.stream().map(Node::type).toList();
    // A tuple, whose places mean different things.
    if (types.size() <= 8
        && types.contains("string")
        && types.contains("number")
        && types.equals(right.stream().map(Node::type).toList())) {
      IntStream.range(0, types.size())
          .forEach(i -> descend(path + "[" + i + "]", i, left.get(i), right.get(i)));
      return;
    }
    int[] partner = lineUp(left, right);
    BitSet taken = new BitSet();
    boolean moved = false;
    for (int i = 0; i < partner.length; i++) {
      descend(path + "[*]", -1, left.get(i), partner[i] < 0 ? null : right.get(partner[i]));
      moved |= partner[i] != i;
      if (partner[i] >= 0) {
        taken.set(partner[i]);
      }
    }
    for (int j = taken.nextClearBit(0); j < right.size(); j = taken.nextClearBit(j + 1)) {
      descend(path + "[*]", -1, null, right.get(j));
    }
    if (moved && left.size() == right.size()) {
      report(path, Difference.Kind.ORDER, before, after);
    }
  }

  /**
   * For each item on the left, the index of its counterpart, or -1. Equal ones pair first, then
   * those with the same key, then the most alike, then the nearest.
   */
  private static int[] lineUp(List<Node> left, List<Node> right) {
    int[] partner = new int[left.size()];
    Map<Node, ArrayDeque<Integer>> equal = new HashMap<>();
    TreeSet<Integer> free = new TreeSet<>();
    for (int j = 0; j < right.size(); j++) {
      if (j >= left.size() || !left.get(j).equals(right.get(j))) {
        free.add(j);
        equal.computeIfAbsent(right.get(j), unused -> new ArrayDeque<>()).add(j);
      }
    }
    List<Integer> single = new ArrayList<>();
    for (int i = 0; i < partner.length; i++) {
      ArrayDeque<Integer> same = equal.get(left.get(i));
      partner[i] =
          i < right.size() && left.get(i).equals(right.get(i))
              ? i
              : same == null || same.isEmpty() ? -1 : same.remove();
      if (partner[i] < 0) {
        single.add(i);
      } else {
        free.remove(partner[i]);
      }
    }
    pairByKey(left, right, single, free)
        .forEach(
            (i, j) -> {
              partner[i] = j;
              free.remove(j);
            });
    single.removeIf(i -> partner[i] >= 0);
    List<int[]> pairs = new ArrayList<>();
    if (single.size() <= MAX_LINED_UP && free.size() <= MAX_LINED_UP) {
      single.forEach(
          i -> free.forEach(j -> pairs.add(new int[] {i, j, likeness(left.get(i), right.get(j))})));
    }
    pairs.sort(
        Comparator.<int[]>comparingInt(pair -> -pair[2])
            .thenComparingInt(pair -> Math.abs(pair[0] - pair[1])));
    for (int[] pair : pairs) {
      if (partner[pair[0]] < 0 && free.remove(pair[1])) {
        partner[pair[0]] = pair[1];
      }
    }
    for (int i : single) {
      if (partner[i] < 0 && !free.isEmpty()) {
        partner[i] = requireNonNull(free.pollFirst());
      }
    }
    return partner;
  }

  /**
   * The pairs of the field that tells the most items apart on both sides. Of two such, it takes the
   * one that moves fewer.
   */
  private static Map<Integer, Integer> pairByKey(
      List<Node> left, List<Node> right, List<Integer> single, Set<Integer> free) {
    Map<Integer, Integer> best = Map.of();
    if (single.size() < 2 || !(left.get(single.get(0)) instanceof Node.Fields first)) {
      return best;
    }
    for (String name : first.fields().keySet().stream().limit(50).toList()) {
      Map<Node, Integer> theirs = byUniqueValue(right, free, name);
      Map<Integer, Integer> pairs = new HashMap<>();
      byUniqueValue(left, single, name)
          .forEach(
              (value, i) -> Optional.ofNullable(theirs.get(value)).ifPresent(j -> pairs.put(i, j)));
      best =
          pairs.size() > best.size()
                  || (pairs.size() == best.size() && unmoved(pairs) > unmoved(best))
              ? pairs
              : best;
    }
    return 2 * best.size() > single.size() ? best : Map.of();
  }

  private static long unmoved(Map<Integer, Integer> pairs) {
    return pairs.entrySet().stream().filter(pair -> pair.getKey().equals(pair.getValue())).count();
  }

  private static Map<Node, Integer> byUniqueValue(
      List<Node> items, Collection<Integer> indexes, String name) {
    Map<Node, Integer> found = new HashMap<>();
    for (int index : indexes) {
      if (items.get(index) instanceof Node.Fields item
          && item.fields().get(name) instanceof Node.Leaf value
          && !value.type().equals("boolean")) {
        found.merge(value, index, (one, another) -> -1);
      }
    }
    found.values().removeIf(index -> index < 0);
    return found;
  }

  /** How many values two items share. Flags do not count, since they agree by chance. */
  private static int likeness(Node left, @Nullable Node right) {
    if (left instanceof Node.Fields ours && right instanceof Node.Fields theirs) {
      return ours.fields().entrySet().stream()
          .mapToInt(field -> likeness(field.getValue(), theirs.fields().get(field.getKey())))
          .sum();
    }
    return left.equals(right) && !left.type().equals("boolean") ? 1 : 0;
  }

  /**
   * The start of a node, for people. Of two long values it shows the part where they begin to
   * differ.
   */
  static String show(@Nullable Node node, @Nullable Node other) {
    if (node instanceof Node.Leaf leaf
        && other instanceof Node.Leaf rival
        && leaf.value().length() > SHOWN_CHARS) {
      int from =
          Math.max(
              0, Arrays.mismatch(leaf.value().toCharArray(), rival.value().toCharArray()) - 40);
      return (from > 0 ? "..." : "") + cut(leaf.value().substring(from));
    }
    StringBuilder out = new StringBuilder();
    if (node != null) {
      append(node, out);
    }
    return node == null ? "(absent)" : cut(out.toString());
  }

  private static String cut(String text) {
    return text.length() > SHOWN_CHARS ? text.substring(0, SHOWN_CHARS) + "..." : text;
  }

  private static void append(Node node, StringBuilder out) {
    if (out.length() > SHOWN_CHARS) {
      return;
    }
    if (node instanceof Node.Leaf leaf) {
      out.append(leaf.type().equals("string") ? '"' + cut(leaf.value()) + '"' : cut(leaf.value()));
    } else if (node instanceof Node.Items list) {
      out.append('[');
      list.items().stream().limit(SHOWN_CHARS).forEach(item -> append(item, separated(out)));
      out.append(']');
    } else if (node instanceof Node.Fields object) {
      out.append('{');
      object.fields().entrySet().stream()
          .limit(SHOWN_CHARS)
          .forEach(
              field ->
                  append(field.getValue(), separated(out).append(field.getKey()).append(": ")));
      out.append('}');
    }
  }

  private static StringBuilder separated(StringBuilder out) {
    return "[{".indexOf(out.charAt(out.length() - 1)) >= 0 ? out : out.append(", ");
  }
}
