package dev.hrrs.diff.internal.compare;

import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A stretch of a baseline's text in which the other baseline differs.
 *
 * @param ours what the first baseline has there
 * @param theirs what the second has
 */
record NoisySpan(int from, int to, String ours, String theirs) {

  private static final Pattern SPACE = Pattern.compile("\\s+");
  private static final Pattern PLAIN = Pattern.compile("\\d+|\\p{L}\\p{Ll}+|\\p{Lu}{3,}|[a-z]+\\d");
  private static final Pattern NUMBER = Pattern.compile("\\d+(?:\\.\\d+)?");
  private static final String SIGNS_IN_VALUES = TokenDiff.JOINERS + ".:%~";
  private static final Pattern BASE64 = Pattern.compile("[\\w+/-]+={0,2}");
  private static final int SHARED_BY_CHANCE = 5;
  private static final int LONG_VALUE = 16;
  private static final int LONGEST_PASSWORD = 128;

  static List<NoisySpan> of(List<Hunk> hunks, String text, String other) {
    List<Hunk> wide = new ArrayList<>();
    for (Hunk hunk :
        isOtherProse(hunks, text, other) || arePasswords(text, other)
            ? List.of(Hunk.whole(text, other))
            : TokenDiff.join(hunks, text, TokenDiff.JOINERS)) {
      Hunk last = wide.isEmpty() ? null : wide.get(wide.size() - 1);
      if (last != null && isInsideGeneratedValue(text, last, hunk)) {
        wide.set(wide.size() - 1, last.through(hunk));
      } else {
        wide.add(hunk);
      }
    }
    List<NoisySpan> spans = new ArrayList<>(wide.size());
    for (Hunk hunk : wide) {
      int from = hunk.from();
      int to = hunk.to();
      String ours = text.substring(from, to);
      // Another random value may lack the sign or the padding that these two happen to share.
      while (ours.length() >= LONG_VALUE
          && from > 0
          && "+_-".indexOf(text.charAt(from - 1)) >= 0
          && (from == 1 || !Character.isLetterOrDigit(text.charAt(from - 2)))) {
        from--;
      }
      while (ours.length() >= LONG_VALUE
          && to < text.length()
          && TokenDiff.JOINERS.indexOf(text.charAt(to)) >= 0
          && (to + 1 == text.length() || !Character.isLetterOrDigit(text.charAt(to + 1)))) {
        to++;
      }
      from -=
          from > 0
                  && text.charAt(from - 1) == '-'
                  && ValueShapes.hasDigit(ours)
                  && (from == 1 || text.charAt(from - 2) <= ' ')
              ? 1
              : 0;
      spans.add(new NoisySpan(from, to, ours, other.substring(hunk.otherFrom(), hunk.otherTo())));
    }
    return spans;
  }

  /** Two generated passwords have one length, and their signs in other places. */
  private static boolean arePasswords(String text, String other) {
    return areUnrelated(text, other)
        && IntStream.range(0, text.length())
            .anyMatch(
                i ->
                    text.charAt(i) != ' '
                        && other.charAt(i) != ' '
                        && isOddSign(text.charAt(i)) != isOddSign(other.charAt(i)))
        && Arrays.stream(text.split("[^\\p{L}\\p{N}]+", 0))
            .noneMatch(word -> word.length() > 2 && other.contains(word));
  }

  private static boolean areUnrelated(String text, String other) {
    return text.length() == other.length()
        && text.length() >= ValueShapes.SHORTEST_DISTINCTIVE
        && text.length() <= LONGEST_PASSWORD
        && 4
                * IntStream.range(0, text.length())
                    .filter(i -> text.charAt(i) == other.charAt(i))
                    .count()
            < text.length();
  }

  /** Two sentences share their spaces and a few words by chance. */
  private static boolean isOtherProse(List<Hunk> hunks, String text, String other) {
    if (hunks.size() < 2 || ValueShapes.hasDigit(text)) {
      return false;
    }
    long varying =
        hunks.stream()
            .map(hunk -> text.substring(hunk.from(), hunk.to()))
            .filter(piece -> !ValueShapes.isVariable(piece))
            .mapToLong(NoisySpan::letters)
            .sum();
    return words(text) > 1 && words(other) > 1 && 4 * varying > 3 * letters(text);
  }

  private static long letters(String text) {
    return text.chars().filter(Character::isLetter).count();
  }

  /** Parts of two pieces of Base64 agree where their contents do. */
  private static boolean isInsideGeneratedValue(String text, Hunk before, Hunk after) {
    String between = text.substring(before.to(), after.from());
    return between
            .chars()
            .allMatch(
                c -> c < 128 && (Character.isLetterOrDigit(c) || TokenDiff.JOINERS.indexOf(c) >= 0))
        && ValueShapes.isRandom(text.substring(before.from(), after.to()))
        && Arrays.stream(between.split("[+/_=-]", 0))
            .noneMatch(piece -> PLAIN.matcher(piece).matches());
  }

  private static int words(String text) {
    return text.isBlank()
        ? 0
        : !ValueShapes.hasSpace(text) ? 1 : SPACE.split(text.strip(), -1).length;
  }

  /** Whether a candidate's change lies inside it, and is what might stand there. */
  boolean excuses(Hunk hunk, String text, String candidate) {
    if (hunk.from() < from || hunk.to() > to) {
      return false;
    }
    String found = candidate.substring(hunk.otherFrom(), hunk.otherTo());
    boolean all = hunk.to() - hunk.from() >= ours.length();
    int shorter = Math.min(ours.length(), theirs.length());
    if (all
        && shorter > 0
        && (found.isEmpty()
            || (shorter >= LONG_VALUE
                && ours.length() == theirs.length()
                && words(ours) == 1
                && 2 * lengthOfValue(hunk, candidate) < shorter))) {
      return false;
    }
    if (all
        && ((NUMBER.matcher(ours).matches()
                && NUMBER.matcher(theirs).matches()
                && !ValueShapes.hasDigit(found))
            || ClockReadings.strays(ours, theirs, found))) {
      return false;
    }
    if (found.chars().noneMatch(NoisySpan::isOddSign)
        || (ours.length() == text.length()
            && candidate.length() == text.length()
            && areUnrelated(ours, theirs))) {
      return true;
    }
    String seen = ours + theirs;
    boolean wording = ours.length() == text.length() && !ValueShapes.isVariable(seen);
    int most = Math.max(1, Math.max(words(ours), words(theirs)));
    long oddSigns = seen.chars().filter(NoisySpan::isOddSign).distinct().count();
    return (wording && most > 1)
        || oddSigns > 2
        || (words(found) <= most + (wording ? 1 : 0)
            && found
                .chars()
                .filter(NoisySpan::isOddSign)
                .allMatch(c -> seen.indexOf(c) >= 0 || (wording && c == ' ')));
  }

  /** A sign that the baselines' values share at one end may meet one amid the candidate's. */
  private int lengthOfValue(Hunk hunk, String candidate) {
    int start = hunk.otherFrom();
    int end = hunk.otherTo();
    while (hunk.from() > from && start > 0 && isOfBase64Url(candidate.charAt(start - 1))) {
      start--;
    }
    while (hunk.to() < to && end < candidate.length() && isOfBase64Url(candidate.charAt(end))) {
      end++;
    }
    return end - start;
  }

  private static boolean isOfBase64Url(char c) {
    return c == '-' || c == '_' || Character.isLetterOrDigit(c);
  }

  /**
   * Two random values may start or end alike by chance, up to a sign. That shows in a third one of
   * their length, which has no such sign there.
   */
  boolean endsByChance(Hunk hunk, String text, String candidate) {
    return text.length() >= LONG_VALUE
        && candidate.length() == text.length()
        && text.length() - (to - from) <= SHARED_BY_CHANCE
        && ((hunk.from() <= to && hunk.to() >= from)
            || (from > 0 && candidate.charAt(from - 1) != text.charAt(from - 1))
            || (to < text.length() && candidate.charAt(to) != text.charAt(to)))
        && ValueShapes.isRandom(ours)
        && BASE64.matcher(text).matches()
        && BASE64.matcher(candidate).matches();
  }

  private static boolean isOddSign(int c) {
    return !Character.isLetterOrDigit(c) && SIGNS_IN_VALUES.indexOf(c) < 0;
  }
}
