package dev.hrrs.diff.internal.compare;

/** A stretch of one text, and what the other text has in its place. */
record Hunk(int from, int to, int otherFrom, int otherTo) {

  static Hunk whole(String text, String other) {
    return new Hunk(0, text.length(), 0, other.length());
  }

  /** From its start to the end of a later one. */
  Hunk through(Hunk later) {
    return new Hunk(from, later.to, otherFrom, later.otherTo);
  }
}
