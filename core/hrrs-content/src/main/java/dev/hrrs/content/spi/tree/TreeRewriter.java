package dev.hrrs.content.spi.tree;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Header;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.Edit;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.coding.Spelling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Changes a part of a message while its tree is read. It keeps only the nodes from the root to the
 * current one, reads comments and encoded runs too, and shows the editor every character: in a
 * node, or between nodes. What does not change keeps its spelling.
 */
public final class TreeRewriter extends TreeBuilder {
  private static final int MAX_LAYERS = 16;

  /** A node with text, and what has been found in it so far. */
  private static final class Holder {
    final List<Edit> edits = new ArrayList<>(0);

    /** The start and the end of each child. */
    int[] children = new int[0];

    int size;
    boolean exact;
    boolean code;

    void addChild(int from, int to) {
      if (size == children.length) {
        children = Arrays.copyOf(children, Math.max(16, 2 * size));
      }
      children[size++] = from;
      children[size++] = to;
    }

    boolean isInAChild(NodeEditor.Match match) {
      int low = 0;
      for (int high = size / 2; high - low > 1; ) {
        int middle = (low + high) / 2;
        if (children[2 * middle] <= match.from()) {
          low = middle;
        } else {
          high = middle;
        }
      }
      return size > 0 && children[2 * low] <= match.from() && match.to() <= children[2 * low + 1];
    }
  }

  private final NodeEditor editor;
  private final int maxNesting;
  private Holder holder = new Holder();
  private @Nullable ContentNode current;
  private int layers;
  private boolean tooDeep;

  /** For one thread. */
  public TreeRewriter(NodeEditor editor, int maxNesting) {
    super(false);
    this.editor = editor;
    this.maxNesting = maxNesting;
  }

  public static boolean isJson(String text) {
    return TextLayers.isJson(text);
  }

  public String target(String uri) {
    return rewrite(ContentNode.Kind.TARGET, "", uri, UrlReader::read);
  }

  public String header(Header header) {
    return rewrite(
        ContentNode.Kind.HEADER, header.name(), header.value(), HeaderReader.forRewriting(header));
  }

  /** A text that may hold anything. */
  public String value(ContentNode.Kind kind, String name, String text) {
    return rewrite(
        kind, name, text, kind == ContentNode.Kind.BYTES ? Layer.NONE : TextLayers::read);
  }

  /** A body, or the part of a multipart body that has this name. */
  public String body(ContentNode.Kind kind, String name, @Nullable String contentType, String text)
      throws OpaqueBodyException {
    String edited = rewrite(kind, name, text, TextLayers.ofBody(contentType));
    // HTML need not close its elements, and so may only seem deep.
    if (tooDeep && BodyKind.of(contentType) != BodyKind.HTML) {
      throw new OpaqueBodyException(OpaqueBodyException.TOO_DEEP);
    }
    return edited;
  }

  private String rewrite(ContentNode.Kind kind, String name, String text, Layer layer) {
    holder = new Holder();
    current = null;
    layers = 0;
    tooDeep = false;
    addText(kind, name, text, 0, text.length(), Escaping.NONE, layer);
    return Edit.apply(text, holder.edits);
  }

  @Override
  boolean isRewriting() {
    return true;
  }

  @Override
  boolean wants(String name) {
    return editor.wants(name);
  }

  @Override
  void markExact(boolean code) {
    holder.exact = true;
    holder.code = code;
  }

  @Override
  boolean ignores(String name) {
    return editor.ignores(current(), name);
  }

  @Override
  ContentNode current() {
    return requireNonNull(current);
  }

  @Override
  void addText(
      ContentNode.Kind kind,
      String name,
      String text,
      int from,
      int to,
      Spelling spelling,
      Layer layer) {
    ContentNode outer = current;
    Holder around = holder;
    String raw = text.substring(from, to);
    ContentNode node =
        start(kind, name, spelling.decode(raw), new ContentNode.Source(from, to, spelling));
    List<Edit> edits = raw.isEmpty() ? List.of() : editsOf(node, layer);
    current = outer;
    holder = around;
    // A run that happens to decode may as well be a key or a card number as it stands.
    if (kind != ContentNode.Kind.DECODED && kind != ContentNode.Kind.BYTES) {
      around.addChild(from, to);
    }
    if (!edits.isEmpty()) {
      for (Edit edit : spelling.respell(raw, node.text(), edits)) {
        around.edits.add(new Edit(from + edit.from(), from + edit.to(), edit.text()));
      }
    }
  }

  private List<Edit> editsOf(ContentNode node, Layer layer) {
    String text = node.text();
    String whole = editor.enter(node);
    whole = whole == null && layers == MAX_LAYERS ? editor.replaceUnread(node) : whole;
    if (whole != null) {
      return whole.equals(text) ? List.of() : List.of(new Edit(0, text.length(), whole));
    }
    Holder own = new Holder();
    holder = own;
    layers++;
    layer.read(this, text);
    layers--;
    List<NodeEditor.Match> matches = new ArrayList<>(0);
    List<NodeEditor.Match> across = new ArrayList<>(0);
    if (own.exact) {
      for (int i = 0; i <= own.size; i += 2) {
        int from = i == 0 ? 0 : own.children[i - 1];
        editor.find(node, from, i == own.size ? text.length() : own.children[i], own.code, matches);
      }
    } else {
      editor.find(node, 0, text.length(), false, matches);
      if (own.size > 0 && !matches.isEmpty()) {
        matches.stream()
            .filter(match -> match.isVerbatim() && own.isInAChild(match))
            .forEach(across::add);
        matches.removeIf(own::isInAChild);
      }
    }
    editor.findAcross(node, across);
    return matches.isEmpty() && across.isEmpty()
        ? own.edits
        : EditMerger.merge(text, own.edits, matches, across);
  }

  @Override
  boolean open(ContentNode.Kind kind, String name, boolean listItem) {
    if (current().depth() >= maxNesting + layers - 1) {
      tooDeep = true;
      return false;
    }
    editor.enter(start(kind, name, "", null));
    return true;
  }

  @Override
  void closeUpTo(@Nullable ContentNode outer) {
    current = outer;
  }

  private ContentNode start(
      ContentNode.Kind kind, String name, String text, ContentNode.@Nullable Source source) {
    ContentNode parent = current;
    ContentNode node =
        new ContentNode(kind, name, text, parent, parent == null ? 0 : parent.children++, source);
    current = node;
    return node;
  }
}
