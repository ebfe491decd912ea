package dev.hrrs.diff.internal.compare;

import dev.hrrs.diff.Excerpt;

/**
 * A difference, in a form that holds nothing of the messages that it was found in.
 *
 * @param row tells apart the items that share its path, by what they show
 * @param context tells apart the tokens of one text
 * @param layout the same on every route that has this piece of a page, or this header; empty if it
 *     can't be part of a layout
 * @param identifier it is in an id or a token
 * @param size how many characters of the baseline it covers
 */
public record Change(
    String path,
    ChangeKind kind,
    String row,
    String context,
    Shape shape,
    String layout,
    boolean identifier,
    long size,
    String baseline,
    String candidate,
    Excerpt excerpt) {

  /** The {@code row} of what stands for all the changes at a path beyond those that are kept. */
  public static final String FURTHER_ROWS = "*";

  static final String FURTHER_PATHS = "(further paths)";

  /** Noise of one shape says nothing of a change of another. */
  public enum Shape {
    /** Two of these never agree by chance. */
    GENERATED,
    NUMERIC,
    OTHER
  }

  /** One that is about a message as a whole. */
  public static Change of(String path, ChangeKind kind, String baseline, String candidate) {
    return new Change(
        path,
        kind,
        "",
        "",
        Shape.OTHER,
        "",
        false,
        0,
        baseline,
        candidate,
        new Excerpt("", baseline, candidate, ""));
  }

  /**
   * As one of those at its path, or with {@code anyPath} anywhere, that there is no room to tell
   * apart.
   */
  public Change asFurther(boolean anyPath) {
    return new Change(
        anyPath ? FURTHER_PATHS : path,
        kind,
        FURTHER_ROWS,
        "",
        shape,
        "",
        false,
        size,
        baseline,
        candidate,
        excerpt);
  }

  public String from() {
    return excerpt.baseline();
  }

  public String to() {
    return excerpt.candidate();
  }

  public boolean isSameEdit(Change other) {
    return kind == other.kind && from().equals(other.from()) && to().equals(other.to());
  }

  /** Whether both sides are generated values of one kind, as two signatures are. */
  public boolean isBetweenGeneratedValues() {
    return ClockEffects.isSignature(from(), to());
  }
}
