package dev.hrrs.content.spi.alignment;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Gives each node of a tree two places, as hashes. The strict one is the whole way down to it,
 * without positions. The loose one is only its nearest names, and survives a change of layout.
 */
final class NodePlaces {
  private final MessageTree tree;
  private final long[] strict;
  private final long[] loose;

  NodePlaces(MessageTree tree) {
    this.tree = tree;
    strict = new long[tree.nodes().size()];
    loose = new long[strict.length];
    for (ContentNode node : tree.nodes()) {
      ContentNode parent = node.parent();
      int i = node.index();
      // Until here the arrays hold what the node's URL adds.
      long own =
          mix(
              node.kind().name().hashCode(),
              node.kind() == ContentNode.Kind.SEGMENT ? 0 : hash(node));
      strict[i] = mix(parent == null ? 0 : strict[parent.index()], own + strict[i]);
      loose[i] = mix(looseBase(node, parent), own + loose[i]);
      if (node.hasText() && node.end() > i + 1) {
        describeUrl(node);
      }
    }
  }

  private long looseBase(ContentNode node, @Nullable ContentNode parent) {
    if (parent == null || parent.kind() == ContentNode.Kind.ELEMENT || !node.hasText()) {
      return 0;
    }
    return loose[parent.index()];
  }

  /** A part of a URL is placed by the words of the path around it. */
  private void describeUrl(ContentNode url) {
    List<ContentNode> parts = tree.children(url);
    long following = 0;
    long whole = 0;
    for (int i = parts.size() - 1; i >= 0; i--) {
      ContentNode part = parts.get(i);
      if (part.kind() == ContentNode.Kind.SEGMENT) {
        loose[part.index()] = mix(part.name().hashCode(), following);
        strict[part.index()] = following;
        following = mix(following, skeleton(part));
        whole = following;
      }
    }
    long preceding = 0;
    for (ContentNode part : parts) {
      if (part.kind() == ContentNode.Kind.SEGMENT) {
        strict[part.index()] = mix(preceding, strict[part.index()]);
        preceding = mix(preceding, skeleton(part));
      } else if (part.kind() == ContentNode.Kind.PARAMETER) {
        strict[part.index()] = whole;
      }
    }
  }

  private static long skeleton(ContentNode segment) {
    return ValueShapes.isVariable(segment.text()) ? 1 : segment.text().hashCode();
  }

  /** Digits in a name are mostly a position or an id, as in {@code form-0-id}. */
  private static long hash(ContentNode node) {
    long hash = 0;
    for (int i = 0; i < node.name().length(); i++) {
      char c = node.name().charAt(i);
      hash = c >= '0' && c <= '9' ? hash : hash * 31 + c;
    }
    return hash;
  }

  static long mix(long first, long second) {
    long mixed = (first + 0x632be59bd9b4e019L) * 0x9e3779b97f4a7c15L + second;
    mixed = (mixed ^ (mixed >>> 32)) * 0xd6e8feb86659fd93L;
    return mixed ^ (mixed >>> 29);
  }

  long strict(ContentNode node) {
    return strict[node.index()];
  }

  long loose(ContentNode node) {
    return loose[node.index()];
  }

  /** The nodes with text at each place, in order. */
  Map<Long, List<ContentNode>> groupBy(ToLongFunction<ContentNode> place) {
    Map<Long, List<ContentNode>> groups = new HashMap<>();
    for (ContentNode node : tree.nodes()) {
      if (node.hasText()) {
        groups.computeIfAbsent(place.applyAsLong(node), unused -> new ArrayList<>(2)).add(node);
      }
    }
    return groups;
  }
}
