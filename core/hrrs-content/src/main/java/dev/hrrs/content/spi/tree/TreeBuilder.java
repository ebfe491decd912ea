package dev.hrrs.content.spi.tree;

import static java.util.Objects.requireNonNull;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.coding.Spelling;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collects the nodes that the readers of all layers find, within limits on depth and number. */
sealed class TreeBuilder permits TreeRewriter {
  /** A node takes about 150 bytes, and several trees are held at once. */
  private static final long MAX_NODES =
      Math.min(4_000_000, Runtime.getRuntime().maxMemory() / 1500);

  /** Correlation needs more than that for each value. */
  private static final long MAX_NODES_OF_ALL_LAYERS =
      Math.min(MAX_NODES, Runtime.getRuntime().maxMemory() / 4000);

  private static final int MAX_DEPTH = 200;
  private static final int MAX_LAYERS = 8;

  /** Reads a node's text into its children. */
  interface Layer {
    Layer NONE = (tree, text) -> {};

    void read(TreeBuilder tree, String text);
  }

  private static final class TreeIsFull extends RuntimeException {
    TreeIsFull() {
      super(null, null, false, false);
    }
  }

  private final List<ContentNode> nodes = new ArrayList<>();
  private final boolean outline;
  private @Nullable ContentNode current;
  private int layers;
  private @Nullable String unread;

  /** For {@code outline}, see {@link MessageTree#outline}. */
  TreeBuilder(boolean outline) {
    this.outline = outline;
  }

  boolean isOutline() {
    return outline;
  }

  /** Whether readers must leave nothing out, and take no code for a value. */
  boolean isRewriting() {
    return false;
  }

  /** Whether an assignment to this name in free text is worth a node. */
  boolean wants(String name) {
    return true;
  }

  /**
   * Says that the current text's syntax is known, so that no value spans two of its children.
   * {@code code} if no value lies between them either.
   */
  void markExact(boolean code) {}

  /** Whether a value of this name in the current node is searched like a text with no name. */
  boolean ignores(String name) {
    return false;
  }

  List<ContentNode> nodes() {
    return nodes;
  }

  /** Why part of the message is not in the tree, or null if all of it is. */
  @Nullable String unread() {
    return unread;
  }

  void leftUnread(String reason) {
    unread = unread == null ? reason : unread;
  }

  /** The node that gets the next child. */
  ContentNode current() {
    return requireNonNull(current);
  }

  void addRoot(ContentNode.Kind kind, String name, String text, Layer layer) {
    try {
      addText(kind, name, text, 0, text.length(), Escaping.NONE, layer);
    } catch (TreeIsFull full) {
      leftUnread(OpaqueBodyException.TOO_LARGE);
      closeUpTo(null);
      layers = 0;
    }
  }

  /** Adds the part of {@code holder} from {@code from} to {@code to}, and what is inside it. */
  void addText(
      ContentNode.Kind kind,
      String name,
      String holder,
      int from,
      int to,
      Spelling spelling,
      Layer layer) {
    ContentNode outer = current;
    String text = spelling.decode(holder.substring(from, to));
    add(kind, name, text, new ContentNode.Source(from, to, spelling));
    if (outline && layers > 0) {
      closeUpTo(outer);
      return;
    }
    if (layers < MAX_LAYERS && !text.isEmpty()) {
      layers++;
      layer.read(this, text);
      layers--;
    } else if (!layer.equals(Layer.NONE) && text.chars().anyMatch(c -> "{[<=".indexOf(c) >= 0)) {
      leftUnread(OpaqueBodyException.TOO_DEEP);
    }
    closeUpTo(outer);
  }

  /** Starts a node of structure. If that would be too deep, its content joins the current node. */
  boolean open(ContentNode.Kind kind, String name, boolean listItem) {
    if (current().depth() >= MAX_DEPTH) {
      return false;
    }
    add(kind, name, "", null);
    if (listItem) {
      current().markAsListItem();
    }
    return true;
  }

  void close() {
    closeUpTo(current().parent());
  }

  /** Ends the open nodes inside this one. */
  void closeUpTo(@Nullable ContentNode outer) {
    while (current != null && !current.equals(outer)) {
      current.end = nodes.size();
      current = current.parent();
    }
  }

  private void add(
      ContentNode.Kind kind, String name, String text, ContentNode.@Nullable Source source) {
    if (nodes.size() >= (outline ? MAX_NODES : MAX_NODES_OF_ALL_LAYERS)) {
      throw new TreeIsFull();
    }
    ContentNode node = new ContentNode(kind, name, text, current, nodes.size(), source);
    if (current != null && current.kind() == ContentNode.Kind.ARRAY) {
      node.markAsListItem();
    }
    nodes.add(node);
    current = node;
  }
}
