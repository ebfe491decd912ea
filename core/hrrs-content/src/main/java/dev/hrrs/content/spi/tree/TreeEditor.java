package dev.hrrs.content.spi.tree;

import java.util.BitSet;
import java.util.List;
import java.util.Map;

/** Writes new texts of nodes back through the layers around them. */
final class TreeEditor {
  private final List<ContentNode> nodes;
  private final Map<ContentNode, String> newTexts;
  private final BitSet affected = new BitSet();

  TreeEditor(List<ContentNode> nodes, Map<ContentNode, String> newTexts) {
    this.nodes = nodes;
    this.newTexts = newTexts;
    for (ContentNode edited : newTexts.keySet()) {
      for (ContentNode node = edited;
          node != null && !affected.get(node.index());
          node = node.parent()) {
        affected.set(node.index());
      }
    }
  }

  /** A new text of the node itself wins over those of its descendants. */
  String textOf(ContentNode holder) {
    String text = holder.text();
    if (newTexts.containsKey(holder) || !affected.get(holder.index())) {
      return newTexts.getOrDefault(holder, text);
    }
    StringBuilder out = new StringBuilder(text.length() + 32);
    int copied = 0;
    for (int i = affected.nextSetBit(holder.index() + 1); i >= 0 && i < holder.end(); ) {
      ContentNode node = nodes.get(i);
      ContentNode.Source source = node.source;
      if (source != null) {
        String raw = text.substring(source.from(), source.to());
        out.append(text, copied, source.from())
            .append(source.spelling().respell(raw, node.text(), textOf(node)));
        copied = source.to();
      }
      i = affected.nextSetBit(source == null ? i + 1 : node.end());
    }
    return out.append(text, copied, text.length()).toString();
  }
}
