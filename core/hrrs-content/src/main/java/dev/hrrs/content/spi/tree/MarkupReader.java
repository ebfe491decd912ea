package dev.hrrs.content.spi.tree;

import static java.util.Objects.requireNonNull;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.Spelling;
import java.util.Map;
import java.util.Set;

/** Reads HTML and XML as forgivingly as a browser does, keeping the position of each value. */
final class MarkupReader {
  private static final Set<String> VOID =
      Set.of("area base br col embed hr img input link meta param source track wbr".split(" ", -1));
  private static final Set<String> RAW_TEXT = Set.of("script", "style", "textarea", "title");
  private static final Set<String> LIST_ITEMS = Set.of("tr", "li", "option");
  private static final Set<String> CELLS = Set.of("td", "th");
  private static final Set<String> TERMS = Set.of("dt", "dd");

  /** The open elements that a start tag ends, since HTML lets their end tags be left out. */
  private static final Map<String, Set<String>> ENDS =
      Map.of(
          "tr", Set.of("tr"),
          "td", CELLS,
          "th", CELLS,
          "li", Set.of("li"),
          "option", Set.of("option"),
          "optgroup", Set.of("option", "optgroup"),
          "dt", TERMS,
          "dd", TERMS,
          "p", Set.of("p"));

  private static final Set<String> LISTS =
      Set.of("table", "ul", "ol", "menu", "select", "datalist", "dl", "template");

  private static final int LONGEST_CAPTION = 40;
  private static final int LONGEST_SENTENCE = 200;

  private final TreeBuilder tree;
  private final String text;
  private final boolean html;
  private final ContentNode holder;
  private String selectName = "";

  /** In XML, text is named by its element's {@code name} attribute where there is one. */
  private String textName = "";

  private String caption = "";
  private boolean captionIsLabel;
  private int at;

  private MarkupReader(TreeBuilder tree, String text, boolean html) {
    this.tree = tree;
    this.text = text;
    this.html = html;
    this.holder = tree.current();
  }

  static void readHtml(TreeBuilder tree, String text) {
    new MarkupReader(tree, text, true).read();
  }

  static void readXml(TreeBuilder tree, String text) {
    new MarkupReader(tree, text, false).read();
  }

  private void read() {
    if (holder.kind() == ContentNode.Kind.BODY) {
      tree.markExact(true);
    }
    while (at < text.length()) {
      if (text.startsWith("<!--", at)) {
        addComment(at + "<!--".length(), skipPast("-->"));
      } else if (text.startsWith("<![CDATA[", at)) {
        int start = at + "<![CDATA[".length();
        int end = skipPast("]]>");
        while (tree.isRewriting() && text.startsWith(TokenEscape.CDATA.written(), end - 2)) {
          end = skipPast("]]>");
        }
        addText(start, end, tree.isRewriting() ? TokenEscape.CDATA : Escaping.NONE);
      } else if (text.startsWith("<!", at) || text.startsWith("<?", at)) {
        addComment(at + 2, skipPast(">"));
      } else if (text.startsWith("</", at)) {
        int start = at + 2;
        closeElement(StartTag.elementName(text.substring(start, skipPast(">")).strip(), html));
      } else if (text.charAt(at) == '<'
          && at + 1 < text.length()
          && Character.isLetter(text.charAt(at + 1))) {
        readElement();
      } else {
        int start = at;
        at = UrlReader.indexOf(text, '<', at + 1, text.length());
        addText(start, at, Escaping.MARKUP);
      }
    }
  }

  /** Returns where the marker starts, or the end of the text if there is none. */
  private int skipPast(String marker) {
    int found = text.indexOf(marker, at + 2);
    at = found < 0 ? text.length() : found + marker.length();
    return found < 0 ? text.length() : found;
  }

  private void addComment(int from, int to) {
    if (tree.isRewriting() && from < to) {
      tree.addText(ContentNode.Kind.VALUE, "", text, from, to, Escaping.NONE, TextLayers::read);
    }
  }

  private void addText(int from, int to, Spelling escaping) {
    if (tree.isOutline() && tree.current().name().equals("pre") && from < to) {
      tree.addText(ContentNode.Kind.TEXT, "pre", text, from, to, escaping, TreeBuilder.Layer.NONE);
      return;
    }
    int start = from;
    int end = to;
    while (start < end && text.charAt(start) <= ' ') {
      start++;
    }
    while (start < end && text.charAt(end - 1) <= ' ') {
      end--;
    }
    if (start < end) {
      String name = textName.isEmpty() ? tree.current().name() : textName;
      ContentNode element = tree.current();
      if (tree.isRewriting()) {
        openCaption(element, start, end);
      }
      tree.addText(
          ContentNode.Kind.TEXT, name, text, start, end, escaping, ReaderSelection::readValue);
      tree.closeUpTo(element);
    }
  }

  /** A text is named by the one before it: surely after {@code <name>}, and otherwise perhaps. */
  private void openCaption(ContentNode element, int start, int end) {
    // A sentence may announce a token.
    boolean fits =
        caption.length() <= LONGEST_CAPTION
            || (end - start < LONGEST_SENTENCE && ValueShapes.isRandom(text.substring(start, end)));
    if (fits && tree.wants(caption)) {
      boolean pair =
          captionIsLabel
              && (FieldName.isLabelled(element.name()) || element.name().equals("string"));
      tree.open(pair ? ContentNode.Kind.ENTRY : ContentNode.Kind.CAPTIONED, caption, false);
    }
    caption = end - start <= LONGEST_SENTENCE ? text.substring(start, end) : "";
    captionIsLabel = FieldName.isLabel(element.name());
  }

  private void readElement() {
    StartTag tag = new StartTag(text, at, html);
    at = tag.end();
    String name = tag.name();
    if (html && ENDS.containsKey(name)) {
      closeImplied(ENDS.get(name));
    }
    boolean opened = tree.open(ContentNode.Kind.ELEMENT, name, isListItem(name));
    tree.current().xml = !html;
    selectName = name.equals("select") ? tag.value("name") : selectName;
    textName = html ? "" : tag.value("name");
    if (tree.isRewriting()) {
      // No element of HTML has its text named so, but XML inside other text is read as HTML.
      textName =
          name.equals("a") || name.equals("button") || name.equals("select") ? "" : tag.label();
      textName = tree.wants(name) && !tree.wants(textName) ? "" : textName;
      String given = tree.wants(textName) ? textName : tag.value("id");
      if (!tag.isSelfClosing() && !VOID.contains(name) && tree.wants(given)) {
        caption = given;
        captionIsLabel = given.equals(textName);
      }
    }
    tag.addAttributes(tree, selectName);
    if (html && RAW_TEXT.contains(name) && !tag.isSelfClosing()) {
      readRawText(tag);
    } else if (opened && (tag.isSelfClosing() || (html && VOID.contains(name)))) {
      tree.close();
      textName = "";
    }
  }

  private boolean isListItem(String name) {
    String around = tree.current().name();
    return html
        ? LIST_ITEMS.contains(name)
        : !name.equals(around) && FieldName.of(name).noun().equals(FieldName.of(around).noun());
  }

  private void readRawText(StartTag tag) {
    int start = at;
    int end = text.indexOf("</", at);
    while (end >= 0 && !text.regionMatches(true, end + 2, tag.name(), 0, tag.name().length())) {
      end = text.indexOf("</", end + 2);
    }
    at = end < 0 ? text.length() : end;
    switch (tag.name()) {
      case "script" -> {
        String type = tag.value("type");
        tree.addText(
            ContentNode.Kind.TEXT,
            "script",
            text,
            start,
            at,
            Escaping.NONE,
            type.contains("html") || type.contains("template")
                ? MarkupReader::readHtml
                : ScriptReader::read);
      }
      case "textarea" ->
          tree.addText(
              ContentNode.Kind.INPUT,
              tag.value("name"),
              text,
              start,
              at,
              Escaping.MARKUP,
              ReaderSelection::readValue);
      case "title" -> addText(start, at, Escaping.MARKUP);
      default -> {
        if (tree.isOutline()) {
          addText(start, at, Escaping.NONE);
        } else if (tree.isRewriting()) {
          tree.addText(
              ContentNode.Kind.TEXT, "style", text, start, at, Escaping.NONE, TextLayers::readCss);
        }
      }
    }
  }

  private void closeImplied(Set<String> ended) {
    for (ContentNode open = tree.current();
        !open.equals(holder) && !LISTS.contains(open.name());
        open = requireNonNull(open.parent())) {
      if (ended.contains(open.name())) {
        tree.closeUpTo(open.parent());
      }
    }
  }

  private void closeElement(String name) {
    textName = "";
    for (ContentNode open = tree.current();
        !open.equals(holder);
        open = requireNonNull(open.parent())) {
      if (open.name().equals(name)) {
        tree.closeUpTo(open.parent());
        return;
      }
    }
  }
}
