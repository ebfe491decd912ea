package dev.hrrs.diff.internal.parts;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Turns the outlines of markup, forms and event streams into parts. */
final class OutlineParts {

  private static final Set<String> KEEP_SPACING = Set.of("pre", "textarea", "script", "style");
  private static final Pattern SPACING = Pattern.compile("[\\t\\n\\f\\r ]{2,}|[\\t\\n\\f\\r]");

  private static final Pattern DOCTYPE = Pattern.compile("(?i)\\s*+<!doctype\\s++([^>]*+)>");

  private OutlineParts() {}

  private static MessageTree outline(MessageTree.Syntax syntax, String text) {
    MessageTree tree = MessageTree.outline(syntax, text);
    if (tree.unread() != null) {
      throw new TooLargeException();
    }
    return tree;
  }

  /** A cut document is read up to its last tag, which may be only half there. */
  static Part markup(String text, boolean html, boolean cut) {
    String whole = cut ? text.substring(0, Math.max(0, text.lastIndexOf('<'))) : text;
    MessageTree tree = outline(html ? MessageTree.Syntax.HTML : MessageTree.Syntax.XML, whole);
    Part document = element(tree, tree.nodes().get(0), false, cut);
    Matcher doctype = DOCTYPE.matcher(whole);
    return !html || !doctype.lookingAt()
        ? document
        : new Part(
                Part.DOCUMENT,
                "",
                "",
                List.of(
                    Part.leaf(
                        Part.TEXT,
                        "doctype",
                        SPACING
                            .matcher(doctype.group(1))
                            .replaceAll(" ")
                            .toLowerCase(Locale.ROOT))),
                document.items())
            .leftOpen(cut);
  }

  private static Part element(
      MessageTree tree, ContentNode node, boolean keepsSpacing, boolean cut) {
    List<Part> attributes = new ArrayList<>(0);
    List<Part> content = new ArrayList<>(1);
    boolean keeps = keepsSpacing || (KEEP_SPACING.contains(node.name()) && !node.isXml());
    for (ContentNode child : tree.children(node)) {
      if (child.kind() == ContentNode.Kind.ATTRIBUTE) {
        attributes.add(attribute(child));
      } else if (child.kind() == ContentNode.Kind.ELEMENT) {
        content.add(element(tree, child, keeps, cut && child.end() == tree.nodes().size()));
      } else if (!child.text().isEmpty()) {
        String text =
            !keeps
                ? SPACING.matcher(child.text()).replaceAll(" ")
                : node.name().equals("script") ? child.text().strip() : child.text();
        content.add(
            Part.leaf(Part.TEXT, "", text)
                .leftOpen(cut && child.end() == tree.nodes().size() && keeps));
      }
    }
    return new Part(
            node.parent() == null ? Part.DOCUMENT : Part.ELEMENT,
            node.name().intern(),
            "",
            attributes,
            content)
        .leftOpen(cut);
  }

  private static Part attribute(ContentNode attribute) {
    String text = attribute.text();
    if (attribute.name().equals("class") && !attribute.isXml()) {
      text =
          Arrays.stream(text.strip().split("\\s+", -1)).sorted().collect(Collectors.joining(" "));
    }
    return Part.leaf(Part.TEXT, attribute.name().intern(), text);
  }

  /** {@code rest} is what stands around the query in a URL. */
  static Part query(String query, String rest) {
    MessageTree tree = outline(MessageTree.Syntax.FORM, query);
    Map<String, List<Part>> byName = new LinkedHashMap<>();
    for (ContentNode parameter : tree.children(tree.nodes().get(0))) {
      byName
          .computeIfAbsent(parameter.name(), unused -> new ArrayList<>(1))
          .add(Part.leaf(Part.TEXT, parameter.name(), parameter.text()));
    }
    List<Part> fields = new ArrayList<>();
    byName.forEach((name, values) -> fields.add(Part.ofItems(Part.REPEATED, name, values)));
    return new Part(Part.URL, "", rest, fields, List.of());
  }

  /** A stream that has no event yet is taken for one that has none. */
  static Part events(String text, boolean cut) {
    MessageTree tree = outline(MessageTree.Syntax.EVENTS, text);
    List<Part> events = new ArrayList<>();
    for (ContentNode event : tree.children(tree.nodes().get(0))) {
      List<Part> fields =
          new ArrayList<>(
              List.of(
                  Part.leaf(
                      Part.TEXT, "event", event.name().equals("message") ? "" : event.name())));
      for (ContentNode field : tree.children(event)) {
        fields.add(Part.leaf(Part.TEXT, field.name().isEmpty() ? "data" : "id", field.text()));
      }
      events.add(Part.ofFields(Part.OBJECT, "", fields));
    }
    return Part.ofItems(Part.ARRAY, "", events).leftOpen(cut && !events.isEmpty());
  }
}
