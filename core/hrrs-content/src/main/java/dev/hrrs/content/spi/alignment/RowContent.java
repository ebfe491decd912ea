package dev.hrrs.content.spi.alignment;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What a row shows. Its words say which row it is. Its figures, such as amounts and nested lists,
 * may change, and only decide between rows with the same words.
 */
final class RowContent {
  /** A row is known by its start, so that the work for each row is bounded. */
  private static final int MAX_TEXTS = 48;

  private static final int LONGEST_TEXT = 300;
  private static final int MAX_NODES = 600;
  private static final int MAX_NESTED_NODES = 40;
  private static final Set<String> SHOWN_ATTRIBUTES = Set.of("title", "alt", "aria-label");
  private static final Pattern CODE = Pattern.compile("\\d{3,}+[-/]\\d{3,}+");
  private static final Pattern AMOUNT =
      Pattern.compile("\\P{L}*+|\\W{0,3}\\d[\\d.,]*+ ?\\p{L}{1,12}+(?:\\W{1,2}\\p{L}{1,8}+)?\\W?");

  /**
   * One text of a row.
   *
   * @param changing it is a time or a random value, so that a difference says nothing
   */
  record Figure(String field, String text, boolean changing) {}

  /** Without the random values in them. */
  final List<String> words = new ArrayList<>(4);

  /** The words that are known to be names: as the row shows them, and as they are expected. */
  final Map<String, String> names = new LinkedHashMap<>(2);

  final List<Figure> figures = new ArrayList<>(4);

  private final MessageTree tree;
  private final RowHints hints;

  /** The row is the nodes from {@code from} up to {@code to}. */
  RowContent(MessageTree tree, int from, int to, RowHints hints) {
    this.tree = tree;
    this.hints = hints;
    int nested = 0;
    for (int i = from, seen = 0;
        i < to && seen < MAX_NODES && words.size() + figures.size() < MAX_TEXTS;
        seen++) {
      ContentNode node = tree.nodes().get(i++);
      ContentNode item = node.listItem();
      boolean inNestedList = item != null && item.index() > from;
      if (item != null && inNestedList && nested++ >= MAX_NESTED_NODES) {
        i = item.end();
      } else if (isShown(node)) {
        add(node, inNestedList);
      } else if (isCodeOrUrl(node) && node.kind() != ContentNode.Kind.VALUE) {
        i = node.end();
      }
    }
  }

  private boolean isShown(ContentNode node) {
    boolean shown =
        switch (node.kind()) {
          case TEXT, VALUE, CELL, INPUT -> !node.name().equals("script");
          case ATTRIBUTE -> SHOWN_ATTRIBUTES.contains(node.name()) || isInXml(node);
          default -> false;
        };
    return shown && !node.text().isEmpty() && !isCodeOrUrl(node);
  }

  /** XML often says in attributes what HTML says in text. */
  private static boolean isInXml(ContentNode attribute) {
    return attribute.isXml() && !attribute.name().startsWith("xmlns");
  }

  private boolean isCodeOrUrl(ContentNode node) {
    return node.hasText()
        && node.end() > node.index() + 1
        && tree.nodes().get(node.index() + 1).kind() != ContentNode.Kind.WORD
        && !hints.isName(node.text().strip());
  }

  private void add(ContentNode node, boolean inNestedList) {
    String shown = shortened(node.text().strip());
    String text = hints.expected(shown);
    if (text == null) {
      return;
    }
    boolean changing =
        ValueShapes.isRandom(text)
            || (text.length() < 64 && ValueShapes.hasDigit(text) && ValueShapes.isTime(text));
    boolean figure =
        changing
            || text.equals("true")
            || text.equals("false")
            || text.equals("null")
            || (text.length() < 40
                && AMOUNT.matcher(text).matches()
                && !CODE.matcher(text).matches());
    String word = figure ? text : withoutRandomWords(node, text);
    if (!inNestedList && hints.isName(shown)) {
      names.put(shown, word);
    }
    if (figure || inNestedList) {
      figures.add(new Figure(node.name(), text, changing));
    } else {
      words.add(word);
    }
  }

  private static String shortened(String text) {
    return text.length() <= LONGEST_TEXT ? text : text.substring(0, LONGEST_TEXT) + text.length();
  }

  private String withoutRandomWords(ContentNode node, String text) {
    String rest = text;
    for (int i = node.index() + 1; i < Math.min(node.end(), node.index() + 9); i++) {
      String word = tree.nodes().get(i).text();
      rest = ValueShapes.isRandom(word) ? rest.replace(word, "") : rest;
    }
    return rest;
  }

  /** The words with the row's own id taken out, so that "Order 1" meets "Order 8". */
  List<String> wordsWithout(String id) {
    List<String> masked = words;
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      String rest = names.containsValue(word) ? word : mask(word, id);
      if (!rest.equals(word)) {
        masked = masked.equals(words) ? new ArrayList<>(words) : masked;
        masked.set(i, rest);
      }
    }
    return masked;
  }

  private static String mask(String word, String id) {
    for (int at = id.isEmpty() ? -1 : word.indexOf(id); at >= 0; at = word.indexOf(id, at + 1)) {
      int end = at + id.length();
      if ((at == 0 || !Character.isLetterOrDigit(word.charAt(at - 1)))
          && (end == word.length() || !Character.isLetterOrDigit(word.charAt(end)))) {
        return word.substring(0, at) + '\0' + word.substring(end);
      }
    }
    return word;
  }

  /** Whether it shows this text, as a word or a figure. */
  boolean shows(String text) {
    return words.contains(text) || figures.stream().anyMatch(each -> each.text().equals(text));
  }
}
