package dev.hrrs.diff.internal.compare;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells whether two tokens are readings of one clock. */
final class ClockReadings {

  private static final String DATE =
      "\\d{4}-\\d\\d-\\d\\d[T ]|(?:[A-Z][a-z]{2}, )?\\d\\d?[ -][A-Z][a-z]{2}[ -]\\d{4} ";

  /** With its date, if that stands right before it. */
  static final String TIME_OF_DAY =
      "(?:" + DATE + ")?(?<!\\d)(?:[01]?\\d|2[0-3]):[0-5]\\d(?::[0-5]\\d(?:[.,]\\d++)?)?(?!\\d)";

  private static final Pattern TIME =
      Pattern.compile("(" + DATE + ")?(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,]\\d+)?)?");
  private static final Pattern EPOCH = Pattern.compile("([12]\\d{9})(?:\\d{3}){0,3}(?:\\.\\d+)?");
  private static final long TICK_SECONDS = 5;
  private static final long NOW_SECONDS = 120;
  private static final long DAY_SECONDS = 86_400;

  /** Every time zone is a whole number of these from every other. */
  private static final long ZONE_SECONDS = 900;

  private static final long FIRST_STAMP = 1_000_000_000L;
  private static final long LAST_STAMP = 4_100_000_000L;
  private static final String DIGITS = "0123456789";
  private static final String UPPER = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  private static final String LOWER = "abcdefghijklmnopqrstuvwxyz";
  private static final String BASE_64 = UPPER + LOWER + DIGITS + "-_";
  private static final List<String> ALPHABETS =
      List.of(DIGITS + UPPER + LOWER, DIGITS + LOWER, DIGITS + "abcdef", BASE_64);

  private ClockReadings() {}

  /**
   * {@code since} is when the run began. A time in minutes may have ticked at any moment after it.
   */
  static boolean ticked(String before, String after, Instant since) {
    long now = Instant.now().getEpochSecond();
    Matcher one = TIME.matcher(before);
    Matcher other = TIME.matcher(after);
    if (one.matches() && other.matches()) {
      long apart = Math.abs(seconds(one) - seconds(other));
      boolean minutes = one.group(4) == null && other.group(4) == null;
      boolean inRun =
          Math.floorMod(now + 60 - seconds(other), ZONE_SECONDS)
              <= now + 180 - since.getEpochSecond();
      return Objects.equals(one.group(1), other.group(1))
          && (one.group(4) == null) == (other.group(4) == null)
          && (minutes
              ? inRun && (apart == 60 || apart == DAY_SECONDS / 2 - 60)
              : apart <= TICK_SECONDS);
    }
    // A number is a time only if it is about now; otherwise it is an id that happens to be as long.
    long first = epoch(before);
    long second = epoch(after);
    return first > 0
        && Math.abs(first - second) <= TICK_SECONDS
        && Math.abs(second - now) < 400 * DAY_SECONDS;
  }

  /**
   * Whether two baselines gave the present time, or a round time from now, and the candidate gave
   * one far from that. A time that stands still, such as an instance's start, may be anything.
   */
  static boolean strays(String first, String second, String candidate) {
    long now = Instant.now().getEpochSecond();
    Matcher one = TIME.matcher(first);
    Matcher two = TIME.matcher(second);
    boolean written =
        one.matches()
            && two.matches()
            && one.group(4) != null
            && Objects.equals(one.group(1), two.group(1));
    long time = written ? seconds(one) : epoch(first);
    if (time < 0
        || Math.abs(time - (written ? seconds(two) : epoch(second))) > TICK_SECONDS
        || Math.floorMod(now + 1 - time, ZONE_SECONDS) > TICK_SECONDS + 1) {
      return false;
    }
    if (!written) {
      return Math.abs(epoch(candidate) - time) > NOW_SECONDS
          || (!first.contains(".") && first.length() != candidate.length());
    }
    Matcher other = TIME.matcher(candidate);
    boolean nearMidnight = time < NOW_SECONDS || time > DAY_SECONDS - NOW_SECONDS;
    return !other.matches()
        || (!nearMidnight
            && (!Objects.equals(one.group(1), other.group(1))
                || Math.abs(seconds(other) - time) > NOW_SECONDS));
  }

  /** For two {@code Date} headers. */
  static boolean areASecondApart(String date, String other) {
    Matcher one = TIME.matcher(date);
    Matcher another = TIME.matcher(other);
    return one.find() && another.find() && Math.abs(seconds(one) - seconds(another)) == 1;
  }

  /** Whether a time that was recorded long ago has become the present one. */
  static boolean becameNow(String recorded, String live) {
    long now = Instant.now().getEpochSecond();
    Matcher time = TIME.matcher(live);
    if (time.matches() && TIME.matcher(recorded).matches()) {
      return Math.floorMod(seconds(time) - now + NOW_SECONDS, ZONE_SECONDS) <= 2 * NOW_SECONDS;
    }
    return epoch(recorded) > 0 && Math.abs(epoch(live) - now) <= NOW_SECONDS;
  }

  /** Whether they are Unix times a moment apart, written short as they are in signed values. */
  static boolean areStamps(String before, String after) {
    return before.length() == after.length()
        && before.length() <= 8
        && ALPHABETS.stream()
            .anyMatch(
                alphabet -> {
                  long first = decode(before, alphabet);
                  return first >= FIRST_STAMP
                      && first <= LAST_STAMP
                      && Math.abs(first - decode(after, alphabet)) <= TICK_SECONDS;
                });
  }

  private static long decode(String text, String alphabet) {
    long value = 0;
    for (int i = 0; i < text.length(); i++) {
      int digit = alphabet.indexOf(text.charAt(i));
      if (digit < 0) {
        return -1;
      }
      value = value * alphabet.length() + digit;
    }
    // Six characters of Base64 hold four bytes, and four bits to spare.
    return alphabet.equals(BASE_64) ? value >> 4 : value;
  }

  private static long epoch(String text) {
    Matcher number = EPOCH.matcher(text);
    return number.matches() ? Long.parseLong(number.group(1)) : -1;
  }

  private static long seconds(Matcher time) {
    return 3600 * Long.parseLong(time.group(2))
        + 60 * Long.parseLong(time.group(3))
        + (time.group(4) == null ? 0 : Long.parseLong(time.group(4)));
  }
}
