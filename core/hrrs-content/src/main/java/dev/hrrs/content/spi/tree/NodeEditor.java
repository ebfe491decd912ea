package dev.hrrs.content.spi.tree;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says what to change in a text, as {@link TreeRewriter} reads it. */
public interface NodeEditor {

  /** A range of a node's text that is to be replaced. */
  interface Match {
    int from();

    int to();

    /** False if it only wants to be shown its text, and so must not stand in another's way. */
    boolean changes();

    /** Whether it holds as it is written, however a child reads that text. */
    boolean isVerbatim();

    /** {@code text} is the range's, or that of several matches that overlap. */
    String replace(String text);
  }

  /** Whether {@code name=value} in free text is worth a node, which has to guess where it ends. */
  boolean wants(String name);

  /**
   * Whether a short, plain value of this name in this parent needs no node, but only {@link #find}.
   */
  boolean ignores(ContentNode parent, String name);

  /** Sees each node before its descendants. Returns its new text, or null to have it read. */
  @Nullable String enter(ContentNode node);

  /**
   * Adds what is recognized without a name, in this range of the node's text. {@code syntax} if the
   * range is code, tags or keys.
   */
  void find(ContentNode node, int from, int to, boolean syntax, List<Match> matches);

  /** Adds the matches that may span names, values and syntax. */
  void findAcross(ContentNode node, List<Match> matches);

  /** The new text of a node that has more layers than are read. */
  String replaceUnread(ContentNode node);
}
