package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.streams.spi.LruMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The texts that clients brought into the application: sent by a write, and shown by no response
 * before it. A row that shows one was made or changed by that write. Only the feeder touches it.
 */
final class TypedTexts {
  private static final int LONGEST = 300;
  private static final long MAX_TEXTS = Runtime.getRuntime().maxMemory() / 32 / 800;

  /**
   * {@code first} keeps count of the rows that share the text; {@code latest} comes before them.
   */
  record Typed(RecordedWrite first, RecordedWrite latest) {}

  private final BloomFilter shown = new BloomFilter();
  private final Map<String, Typed> typed = new LruMap<>(MAX_TEXTS);

  void add(RecordedRequest request, List<ValueUse> uses, RecordedWrite write) {
    List<String> texts = new ArrayList<>();
    Set<ContentNode> copied = uses.stream().map(ValueUse::node).collect(Collectors.toSet());
    for (RecordedRequest.Value value : request.values()) {
      ContentNode node = value.node();
      if (node.root().kind() == ContentNode.Kind.HEADER
          || node.kind() == ContentNode.Kind.SEGMENT
          || node.kind() == ContentNode.Kind.WORD
          || copied.contains(node)) {
        continue;
      }
      FieldName name = FieldName.of(node.name());
      if (name.secret() && !name.token() && !name.id()) {
        // A login's user name stands in all of that user's rows, and made none of them.
        return;
      }
      if (!name.token() && isName(node.text())) {
        texts.add(node.text().strip());
      }
    }
    for (String text : texts) {
      Typed known = typed.get(text);
      if (known != null || !shown.contains(text)) {
        typed.put(text, new Typed(known == null ? write : known.first(), write));
      }
    }
  }

  private static boolean isName(String text) {
    return text.length() <= LONGEST
        && text.chars().anyMatch(Character::isLetter)
        && !text.equals("true")
        && !text.equals("false")
        && !text.equals("null");
  }

  /** The nodes of a response that show a typed text. */
  List<ContentNode> nodesIn(MessageTree response) {
    return typed.isEmpty()
        ? List.of()
        : response.nodes().stream()
            .filter(node -> mayBeName(node) && typed.containsKey(node.text().strip()))
            .toList();
  }

  /** The typed texts that a response shows. Its other texts count as shown from now on. */
  Map<String, Typed> shownBy(MessageTree response) {
    Map<String, Typed> found = new HashMap<>();
    for (ContentNode node : response.nodes()) {
      if (mayBeName(node)) {
        String text = node.text().strip();
        Typed known = typed.get(text);
        if (known == null) {
          shown.add(text);
        } else {
          found.put(text, known);
        }
      }
    }
    return found;
  }

  private static boolean mayBeName(ContentNode node) {
    return !node.text().isEmpty() && node.text().length() <= LONGEST && node.parent() != null;
  }

  void clear() {
    shown.clear();
    typed.clear();
  }
}
