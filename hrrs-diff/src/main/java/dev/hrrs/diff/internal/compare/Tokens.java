package dev.hrrs.diff.internal.compare;

import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.diff.internal.parts.Part;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A text as words, numbers, runs of spaces and single signs. */
final class Tokens {

  /** A time or a UUID is one token, since two of them may start alike by chance. */
  private static final Pattern COMPOUND =
      Pattern.compile(
          ClockReadings.TIME_OF_DAY
              + "|\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|\\d++\\.\\d++[A-Za-z0-9]*+");

  /** These are written without spaces, so each of their characters is a token. */
  private static final Set<Character.UnicodeScript> UNSPACED =
      EnumSet.of(
          Character.UnicodeScript.HAN,
          Character.UnicodeScript.HIRAGANA,
          Character.UnicodeScript.KATAKANA,
          Character.UnicodeScript.THAI);

  private static final int LONGEST_HASHED = 2000;

  private final String text;
  private int[] bounds = new int[16];
  private int count;

  Tokens(String text) {
    this.text = text;
    Matcher compound = null;
    for (int start = 0, end; start < text.length(); start = end) {
      end = runEnd(start);
      if (mayStartCompound(start, end)) {
        compound = compound != null ? compound : COMPOUND.matcher(text).useTransparentBounds(true);
        end = compound.region(start, text.length()).lookingAt() ? compound.end() : end;
      }
      bounds = count + 1 < bounds.length ? bounds : Arrays.copyOf(bounds, 2 * bounds.length);
      bounds[++count] = end;
    }
  }

  private int runEnd(int start) {
    int end = start + 1;
    boolean word = isWordPart(text.charAt(start));
    boolean space = text.charAt(start) <= ' ';
    while (end < text.length()
        && (word
            ? isWordPart(text.charAt(end))
            : space ? text.charAt(end) <= ' ' : Character.isLowSurrogate(text.charAt(end)))) {
      end++;
    }
    return end;
  }

  private boolean mayStartCompound(int start, int end) {
    char next = end + 1 < text.length() ? text.charAt(end) : '\0';
    return (Character.isDigit(text.charAt(start))
            && (next == '.' || (end - start <= 4 && "-: ".indexOf(next) >= 0)))
        || (end - start == 8 && next == '-')
        || (end - start == 3 && next == ',');
  }

  private static boolean isWordPart(char c) {
    return Character.isLetterOrDigit(c)
        && (c < 0xe00 || !UNSPACED.contains(Character.UnicodeScript.of(c)));
  }

  int count() {
    return count;
  }

  /** Also for the position after the last token. */
  int start(int token) {
    return bounds[token];
  }

  char firstOf(int token) {
    return text.charAt(bounds[token]);
  }

  long[] hashes(int first) {
    long[] hashes = new long[first];
    Arrays.setAll(hashes, i -> Part.hashOf(text, bounds[i], bounds[i + 1]));
    return hashes;
  }

  /** A hash of the words at a text's start, but for those that are long and have a digit. */
  static long hashWithoutGenerated(String text) {
    long hash = 0;
    int length = Math.min(text.length(), LONGEST_HASHED);
    for (int start = 0, end; start < length; start = end + 1) {
      boolean digit = false;
      for (end = start;
          end < length
              && (Character.isLetterOrDigit(text.charAt(end))
                  || "-_".indexOf(text.charAt(end)) >= 0);
          end++) {
        digit |= Character.isDigit(text.charAt(end));
      }
      hash =
          digit && end - start >= ValueShapes.SHORTEST_DISTINCTIVE
              ? hash
              : Part.mix(hash, Part.hashOf(text, start, end));
    }
    return hash;
  }
}
