package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Spelling;
import org.jspecify.annotations.Nullable;

/**
 * One part of a message. A node either has text, from which its children were read, or only gives
 * structure, as an object or an element does.
 */
public final class ContentNode {
  /** What a node is. Its name is the name of the header, field, key, attribute or tag. */
  public enum Kind {
    /** A request's path and query. */
    TARGET,
    HEADER,
    COOKIE,
    BODY,
    /** A URL's scheme and authority. */
    ORIGIN,
    /** Part of a path, without a file extension. It is named by the nearest word before it. */
    SEGMENT,
    /** A field of a query, a form or a multipart body. */
    PARAMETER,
    OBJECT,
    ARRAY,
    /** The arguments of a call in a script or a GraphQL query. */
    CALL,
    /** A member of an object whose keys are ids. It holds the key and the value. */
    ENTRY,
    KEY,
    /** A literal of JSON or a script, or a field of an event. */
    VALUE,
    ELEMENT,
    ATTRIBUTE,
    /** The value of a hidden input, or the content of a meta element. */
    HIDDEN,
    /** The value of an option, a checkbox, a radio button or a button. */
    CHOICE,
    /** The value that any other input starts with. */
    INPUT,
    /** Text in markup. It is named by its element. */
    TEXT,
    EVENT,
    LINE,
    CELL,
    /** A token or an id inside other text. It is named by the word before it. */
    WORD,
    /** In a rewritten script, a literal that is given to a variable, or to a key without quotes. */
    LITERAL,
    /** Any other literal there: an argument, or a part of an expression. */
    OPERAND,
    COMMENT,
    /** The variable that a query gives to an argument. It is named by the argument. */
    VARIABLE,
    /** It holds what follows a text that may be its caption, as the cell before it may. */
    CAPTIONED,
    /** An input of the type {@code password}. It holds the value that it starts with. */
    PASSWORD_INPUT,
    /** The text that a run of Base64 or hex digits stands for. */
    DECODED,
    /** Bytes that are no text, as one character each. */
    BYTES
  }

  private final Kind kind;
  private final String name;
  private final String text;
  private final @Nullable ContentNode parent;
  private final int index;
  private final int depth;
  private @Nullable ContentNode listItem;
  int end;
  boolean xml;

  /** How many it has so far, while it is rewritten. */
  int children;

  /** In {@code {"name":"a","value":1}}, the {@code a}, once it has been read. */
  String label = "";

  /** Null for a node that only gives structure. */
  final @Nullable Source source;

  /** Where and how a node is written in the text of the nearest ancestor that has any. */
  record Source(int from, int to, Spelling spelling) {}

  ContentNode(
      Kind kind,
      String name,
      String text,
      @Nullable ContentNode parent,
      int index,
      @Nullable Source source) {
    this.kind = kind;
    this.name = name;
    this.text = text;
    this.parent = parent;
    this.index = index;
    this.source = source;
    this.end = index + 1;
    this.depth = parent == null ? 0 : parent.depth + 1;
    this.listItem = parent == null ? null : parent.listItem;
    this.xml = parent != null && parent.xml;
  }

  void markAsListItem() {
    listItem = this;
  }

  public Kind kind() {
    return kind;
  }

  public String name() {
    return name;
  }

  /** The text without its escapes; empty for a node that only gives structure. */
  public String text() {
    return text;
  }

  public boolean hasText() {
    return source != null;
  }

  public @Nullable ContentNode parent() {
    return parent;
  }

  /**
   * Its position in {@link MessageTree#nodes()}, where its descendants follow it. For a {@link
   * NodeEditor}, its position among its siblings.
   */
  public int index() {
    return index;
  }

  /** The position after its last descendant. */
  public int end() {
    return end;
  }

  /** Where it starts in the text of the nearest ancestor that has any. */
  public int offset() {
    return source == null ? 0 : source.from();
  }

  /** Whether the nearest element around it is XML's, and so named for what it holds. */
  public boolean isXml() {
    return xml;
  }

  public int depth() {
    return depth;
  }

  /** The nearest array item, table row, option, line or event that it is, or is in. */
  public @Nullable ContentNode listItem() {
    return listItem;
  }

  /** The target, header or body that it is part of. */
  public ContentNode root() {
    ContentNode root = this;
    while (root.parent != null) {
      root = root.parent;
    }
    return root;
  }

  /** Itself or its nearest ancestor of that kind. */
  public @Nullable ContentNode enclosing(Kind wanted) {
    ContentNode node = this;
    while (node != null && node.kind != wanted) {
      node = node.parent;
    }
    return node;
  }

  @Override
  public String toString() {
    return kind + " " + name + (hasText() ? "=" + text : "");
  }
}
