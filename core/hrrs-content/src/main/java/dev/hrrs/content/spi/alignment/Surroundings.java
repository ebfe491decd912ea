package dev.hrrs.content.spi.alignment;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/** The words of the smallest object or element around a value that has any besides its controls. */
record Surroundings(Set<String> words) {

  private static final int MAX_LEVELS = 4;
  private static final int MAX_NODES = 120;
  private static final Pattern WORD = Pattern.compile("\\p{L}{2,}+");

  /** Every row has the same ones. */
  private static final Set<String> CONTROLS = Set.of("a", "button", "label", "select", "script");

  /** These are about the whole page or its user. */
  private static final Set<String> FRAMES =
      Set.of("html", "head", "body", "nav", "header", "footer");

  static Surroundings of(MessageTree tree, ContentNode value, RowHints hints) {
    Set<String> words = new HashSet<>();
    int levels = 0;
    for (ContentNode outer = value.parent();
        outer != null && words.isEmpty() && levels < MAX_LEVELS;
        outer = outer.parent()) {
      if (outer.kind() == ContentNode.Kind.ELEMENT && FRAMES.contains(outer.name())) {
        break;
      }
      if (!outer.hasText()) {
        levels += outer.kind() == ContentNode.Kind.ELEMENT ? 1 : MAX_LEVELS;
        collect(tree, outer, hints, words);
      }
    }
    return new Surroundings(words);
  }

  private static void collect(
      MessageTree tree, ContentNode outer, RowHints hints, Set<String> words) {
    for (int i = outer.index(); i < Math.min(outer.end(), outer.index() + MAX_NODES); ) {
      ContentNode node = tree.nodes().get(i);
      boolean shown =
          node.kind() == ContentNode.Kind.TEXT
              || node.kind() == ContentNode.Kind.VALUE
              || node.kind() == ContentNode.Kind.INPUT;
      String text =
          shown && node.text().length() < 2000 ? hints.expected(node.text().strip()) : null;
      if (text != null
          && !ValueShapes.isRandom(text)
          && !Set.of("true", "false", "null").contains(text)) {
        WORD.matcher(text).results().forEach(word -> words.add(word.group()));
      }
      boolean control = node.kind() == ContentNode.Kind.ELEMENT && CONTROLS.contains(node.name());
      i = node.hasText() || control ? node.end() : i + 1;
    }
  }

  boolean contradict(Surroundings other) {
    return !words.isEmpty() && !other.words.isEmpty() && Collections.disjoint(words, other.words);
  }
}
