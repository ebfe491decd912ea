package dev.hrrs.diff.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.diff.internal.compare.Change;
import dev.hrrs.diff.internal.compare.ChangeKind;
import dev.hrrs.streams.spi.LruMap;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The ids and tokens that correlation gave a candidate in the place of a baseline's. Where no
 * second baseline shows that they differ by instance, the requests do.
 */
final class CorrelatedValues {

  private static final int MAX_PAIRS = 50_000;
  private static final int LONGEST = 300;

  private final Map<List<String>, Boolean> pairs = new LruMap<>(MAX_PAIRS);

  void learn(HttpRequestRecord toBaseline, HttpRequestRecord toCandidate) {
    if (toBaseline.uri().equals(toCandidate.uri())
        && toBaseline.payload().equals(toCandidate.payload())
        && toBaseline.headers().equals(toCandidate.headers())) {
      return;
    }
    List<ContentNode> ours = MessageTree.of(toBaseline).nodes();
    Map<List<Object>, Deque<ContentNode>> theirs = new HashMap<>();
    MessageTree.of(toCandidate)
        .nodes()
        .forEach(
            node ->
                theirs
                    .computeIfAbsent(
                        List.of(node.kind(), node.name()), unused -> new ArrayDeque<>(1))
                    .add(node));
    for (ContentNode node : ours) {
      Deque<ContentNode> alike = theirs.get(List.of(node.kind(), node.name()));
      ContentNode other = alike == null ? null : alike.poll();
      if (other != null && !other.text().equals(node.text()) && node.text().length() <= LONGEST) {
        pairs.put(List.of(node.text(), other.text()), true);
      }
    }
  }

  /** An amount that was sent back is no id, and its change is still one. */
  boolean explain(Change change) {
    return change.kind() == ChangeKind.VALUE
        && change.identifier()
        && pairs.containsKey(List.of(change.from(), change.to()));
  }
}
