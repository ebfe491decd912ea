package dev.hrrs.diff.internal.compare;

import dev.hrrs.content.spi.alignment.SequenceAlignment;
import dev.hrrs.diff.internal.parts.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds the tokens in which two texts differ. */
final class TokenDiff {

  /** Scripts that write without spaces have a token for each character. */
  private static final String WORD =
      "[\\p{L}\\p{N}&&[^\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}\\p{IsThai}]]";

  /** A time or a UUID is one token, since two of them may start alike by chance. */
  private static final Pattern TOKEN =
      Pattern.compile(
          Clocks.TIME_OF_DAY
              + "|\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|\\d++\\.\\d++"
              + WORD
              + "*+|"
              + WORD
              + "++|\\s++|(?s:.)");

  /** The signs that Base64 has between its letters and digits. */
  static final String JOINERS = "+/_=-";

  private TokenDiff() {}

  /** If a text is {@code cut}, both are compared only as far as the shorter one goes. */
  static List<Hunk> between(String text, String other, boolean cut) {
    int[] ours = bounds(text);
    int[] theirs = bounds(other);
    int count = cut ? Math.max(0, Math.min(ours.length, theirs.length) - 2) : ours.length - 1;
    int otherCount = cut ? count : theirs.length - 1;
    long[] first = hashes(text, ours, count);
    long[] second = hashes(other, theirs, otherCount);
    int[] partners =
        haveSameSigns(text, ours, count, other, theirs, otherCount)
            ? IntStream.range(0, count).map(i -> first[i] == second[i] ? i : -1).toArray()
            : SequenceAlignment.of(first, second);
    List<Hunk> hunks = new ArrayList<>(1);
    for (int i = 0, start = 0, otherStart = 0; i <= count; i++) {
      int j = i == count ? otherCount : partners[i];
      if (j >= 0) {
        boolean shiftedEnd = cut && i == count && i - start != j - otherStart;
        if ((i > start || j > otherStart) && !shiftedEnd) {
          hunks.add(new Hunk(ours[start], ours[i], theirs[otherStart], theirs[j]));
        }
        start = i + 1;
        otherStart = j + 1;
      }
    }
    return hunks;
  }

  private static int[] bounds(String text) {
    return IntStream.concat(
            IntStream.of(0), TOKEN.matcher(text).results().mapToInt(MatchResult::end))
        .toArray();
  }

  private static long[] hashes(String text, int[] bounds, int count) {
    return IntStream.range(0, count)
        .mapToLong(i -> Part.hashOf(text, bounds[i], bounds[i + 1]))
        .toArray();
  }

  /**
   * Their words are then compared by position, so that none meets an equal one elsewhere by chance.
   */
  private static boolean haveSameSigns(
      String text, int[] ours, int count, String other, int[] theirs, int otherCount) {
    return count == otherCount
        && IntStream.range(0, count)
            .allMatch(
                i -> {
                  char one = text.charAt(ours[i]);
                  char another = other.charAt(theirs[i]);
                  return one == another
                      || (Character.isLetterOrDigit(one) && Character.isLetterOrDigit(another));
                });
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
