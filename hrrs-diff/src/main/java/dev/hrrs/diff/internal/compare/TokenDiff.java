package dev.hrrs.diff.internal.compare;

import dev.hrrs.content.spi.alignment.SequenceAlignment;
import dev.hrrs.diff.internal.parts.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the tokens in which two texts differ. */
final class TokenDiff {

  /** The signs that Base64 has between its letters and digits. */
  static final String JOINERS = "+/_=-";

  private TokenDiff() {}

  static List<Hunk> between(Part before, Part after) {
    Tokens ours = new Tokens(before.text());
    Tokens theirs = new Tokens(after.text());
    // The last token of a cut text may be only half there.
    int limit =
        Math.max(
            0,
            Math.min(
                before.isOpen() ? ours.count() - 1 : Integer.MAX_VALUE,
                after.isOpen() ? theirs.count() - 1 : Integer.MAX_VALUE));
    long[] first = ours.hashes(Math.min(ours.count(), limit));
    long[] second = theirs.hashes(Math.min(theirs.count(), limit));
    boolean bothGoOn = ours.count() > limit && theirs.count() > limit;
    int[] partners =
        first.length == second.length && haveSameSigns(ours, theirs, first.length)
            ? IntStream.range(0, first.length).map(i -> first[i] == second[i] ? i : -1).toArray()
            : SequenceAlignment.of(first, second);
    List<Hunk> hunks = new ArrayList<>(1);
    for (int i = 0, start = 0, otherStart = 0; i <= first.length; i++) {
      int j = i == first.length ? second.length : partners[i];
      if (j >= 0) {
        boolean shiftedEnd = bothGoOn && i == first.length && i - start != j - otherStart;
        if ((i > start || j > otherStart) && !shiftedEnd) {
          hunks.add(
              new Hunk(
                  ours.start(start), ours.start(i), theirs.start(otherStart), theirs.start(j)));
        }
        start = i + 1;
        otherStart = j + 1;
      }
    }
    return hunks;
  }

  /**
   * Their words are then compared by position, so that none meets an equal one elsewhere by chance.
   */
  private static boolean haveSameSigns(Tokens ours, Tokens theirs, int count) {
    for (int i = 0; i < count; i++) {
      char one = ours.firstOf(i);
      char other = theirs.firstOf(i);
      if (one != other && !(Character.isLetterOrDigit(one) && Character.isLetterOrDigit(other))) {
        return false;
      }
    }
    return true;
  }

  /** Makes one of the hunks that have only these signs between them. */
  static List<Hunk> join(List<Hunk> hunks, String text, String signs) {
    List<Hunk> joined = new ArrayList<>(hunks.size());
    for (Hunk hunk : hunks) {
      Hunk last = joined.isEmpty() ? null : joined.get(joined.size() - 1);
      if (last != null
          && IntStream.range(last.to(), hunk.from())
              .allMatch(i -> signs.indexOf(text.charAt(i)) >= 0)) {
        joined.set(joined.size() - 1, last.through(hunk));
      } else {
        joined.add(hunk);
      }
    }
    return joined;
  }
}
