package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Escaping;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** A start tag of HTML or XML, and what its attributes hold. */
final class StartTag {
  private static final Set<String> URLS = Set.of("href", "src", "action", "formaction");
  private static final Set<String> CHOICES = Set.of("checkbox", "radio", "submit", "image");

  /** These say how something looks, and hold no value. */
  private static final Set<String> LOOKS = Set.of("class", "style", "d", "points", "viewbox");

  private static final Set<String> LABELS = Set.of("name", "key", "property", "http-equiv");

  private static final int FEW_ATTRIBUTES = 8;

  private record Attribute(String name, int from, int to, boolean hasValue) {}

  private final String text;
  private final boolean html;
  private final String name;
  private final List<Attribute> attributes = new ArrayList<>(4);
  private final Map<String, String> values = new HashMap<>();
  private int at;
  private boolean selfClosing;

  StartTag(String text, int start, boolean html) {
    this.text = text;
    this.html = html;
    at = start + 1;
    skipUntil("/>");
    name = elementName(text.substring(start + 1, at), html);
    while (at < text.length() && text.charAt(at) != '>') {
      selfClosing = text.charAt(at) == '/';
      if (selfClosing || text.charAt(at) <= ' ') {
        at++;
      } else {
        readAttribute();
      }
    }
    at++;
  }

  /** An XML prefix is the writer's choice, and no part of the name. */
  static String elementName(String written, boolean html) {
    return html ? written.toLowerCase(Locale.ROOT) : written.substring(written.indexOf(':') + 1);
  }

  private void readAttribute() {
    int start = at++;
    skipUntil("=/>");
    String key =
        html ? text.substring(start, at).toLowerCase(Locale.ROOT) : text.substring(start, at);
    skipSpace();
    if (!text.startsWith("=", at)) {
      attributes.add(new Attribute(key, start, start, false));
      return;
    }
    at++;
    skipSpace();
    if (text.startsWith("\"", at) || text.startsWith("'", at)) {
      int end = UrlReader.indexOf(text, text.charAt(at), at + 1, text.length());
      attributes.add(new Attribute(key, at + 1, end, true));
      at = end + 1;
    } else {
      int from = at;
      skipUntil(">");
      attributes.add(new Attribute(key, from, at, true));
    }
  }

  private void skipUntil(String stops) {
    while (at < text.length() && text.charAt(at) > ' ' && stops.indexOf(text.charAt(at)) < 0) {
      at++;
    }
  }

  private void skipSpace() {
    while (at < text.length() && text.charAt(at) <= ' ') {
      at++;
    }
  }

  String name() {
    return name;
  }

  int end() {
    return Math.min(at, text.length());
  }

  boolean isSelfClosing() {
    return selfClosing;
  }

  /** Empty if it has no such attribute. */
  String value(String key) {
    // Each attribute asks, and a tag may have any number.
    return attributes.size() > FEW_ATTRIBUTES
        ? values.computeIfAbsent(key, this::search)
        : search(key);
  }

  private String search(String key) {
    for (Attribute attribute : attributes) {
      if (attribute.name().equals(key)) {
        return Escaping.MARKUP.decode(text.substring(attribute.from(), attribute.to()));
      }
    }
    return "";
  }

  /** A control's value is named as the form will name it; an option's by its {@code select}. */
  void addAttributes(TreeBuilder tree, String selectName) {
    if (tree.isRewriting()) {
      addForRewriting(tree);
      return;
    }
    for (Attribute attribute : attributes) {
      String key = attribute.name();
      if (!tree.isOutline() && (!attribute.hasValue() || (html && LOOKS.contains(key)))) {
        continue;
      }
      ContentNode.Kind kind = tree.isOutline() ? ContentNode.Kind.ATTRIBUTE : kindOf(key);
      String field =
          kind == ContentNode.Kind.ATTRIBUTE
              ? key
              : name.equals("option") ? selectName : value("name");
      tree.addText(
          kind,
          field.isEmpty() ? value("id") : field,
          text,
          attribute.from(),
          attribute.to(),
          Escaping.MARKUP,
          layerOf(attribute));
    }
  }

  /** The name that its attributes give to its value or its text; empty if they give none. */
  String label() {
    for (Attribute attribute : attributes) {
      if (LABELS.contains(attribute.name().toLowerCase(Locale.ROOT))) {
        return value(attribute.name());
      }
    }
    return "";
  }

  private void addForRewriting(TreeBuilder tree) {
    ContentNode element = tree.current();
    boolean input = name.equals("input");
    String field = label().isEmpty() && input ? value("id") : label();
    for (Attribute attribute : attributes) {
      String key = attribute.name();
      if (!attribute.hasValue()) {
        continue;
      }
      if (input && key.equals("type") && value(key).equalsIgnoreCase("password")) {
        tree.open(ContentNode.Kind.PASSWORD_INPUT, field, false);
        tree.closeUpTo(element);
      }
      boolean ofField = key.equalsIgnoreCase("value") || key.equalsIgnoreCase("content");
      String own = key.substring(key.indexOf(':') + 1);
      if (ofField) {
        own =
            input && value("type").equalsIgnoreCase("password")
                ? "password"
                : field.isEmpty() ? name : field;
      } else if (key.startsWith("xmlns")
          || isBinding(key)
          || (key.equalsIgnoreCase("key") && tree.wants(value(key)))) {
        own = "";
      }
      ContentNode.Kind kind = kindOf(key);
      tree.addText(
          ofField && kind == ContentNode.Kind.ATTRIBUTE ? ContentNode.Kind.INPUT : kind,
          own,
          text,
          attribute.from(),
          attribute.to(),
          Escaping.MARKUP,
          isBinding(key)
              ? ScriptReader::read
              : html && key.equals("id") ? TextLayers::read : layerOf(attribute));
    }
  }

  /** In the templates of Vue and Angular, such an attribute holds code. */
  private boolean isBinding(String key) {
    return html && (":@[(".indexOf(key.charAt(0)) >= 0 || key.startsWith("v-"));
  }

  private ContentNode.Kind kindOf(String key) {
    if (name.equals("meta") && key.equals("content") && !value("name").isEmpty()) {
      return ContentNode.Kind.HIDDEN;
    }
    if (!key.equals("value")) {
      return ContentNode.Kind.ATTRIBUTE;
    }
    String type = value("type").toLowerCase(Locale.ROOT);
    return switch (name) {
      case "option", "button" -> ContentNode.Kind.CHOICE;
      case "input" ->
          type.equals("hidden")
              ? ContentNode.Kind.HIDDEN
              : CHOICES.contains(type) ? ContentNode.Kind.CHOICE : ContentNode.Kind.INPUT;
      default -> ContentNode.Kind.ATTRIBUTE;
    };
  }

  private TreeBuilder.Layer layerOf(Attribute attribute) {
    String key = attribute.name();
    if (html && (key.startsWith("on") || text.startsWith("javascript:", attribute.from()))) {
      return ScriptReader::read;
    }
    if (html && key.equals("id")) {
      return WordReader::readNumbered;
    }
    if (key.equals("content") && value("http-equiv").equalsIgnoreCase("refresh")) {
      return HeaderReader.of("refresh");
    }
    return URLS.contains(key) ? UrlReader::read : ReaderSelection::readValue;
  }
}
