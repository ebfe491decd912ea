package dev.hrrs.diff.internal;

import dev.hrrs.diff.Node;
import java.time.Instant;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells whether two values are the same but for a clock that ticked. */
final class Clocks {
  private static final long TICK_SECONDS = 5;
  private static final long NOW_SECONDS = 120;
  private static final long DAY_SECONDS = 86_400;
  private static final Pattern TIME =
      Pattern.compile(
          "(?:(\\d{4}-\\d\\d-\\d\\d|\\d\\d? \\w{3} \\d{4})[T"
              + " ])?(?<!\\d)([01]\\d|2[0-3]):([0-5]\\d):([0-5]\\d)(?:\\.\\d+)?|(?<![\\w.])([12]\\d{9})(?:\\d{3}){0,3}(?:\\.\\d+)?(?!\\w)");

  private Clocks() {}

  /**
   * A value that was {@code recorded} long ago counts too, if the other one tells the present time.
   */
  static boolean ticked(Difference difference, boolean recorded) {
    return difference.kind() == Difference.Kind.VALUE
        && difference.before() instanceof Node.Leaf before
        && difference.after() instanceof Node.Leaf after
        && ticked(before.value(), after.value(), recorded);
  }

  private static boolean ticked(String before, String after, boolean recorded) {
    if (!TIME.matcher(before).replaceAll("\0").equals(TIME.matcher(after).replaceAll("\0"))) {
      return false;
    }
    long now = Instant.now().getEpochSecond();
    Matcher left = TIME.matcher(before);
    for (Matcher right = TIME.matcher(after); left.find() && right.find(); ) {
      boolean epoch = right.group(5) != null;
      long time = seconds(right);
      // A number is a time only if it is about now; otherwise it is an id that happens to be as
      // long.
      boolean close =
          Math.abs(time - seconds(left)) <= TICK_SECONDS
              && (!epoch || Math.abs(time - now) < 400 * DAY_SECONDS)
              && Objects.equals(left.group(1), right.group(1));
      boolean present =
          Math.abs(epoch ? time - now : Math.floorMod(time - now + 450, 900) - 450) <= NOW_SECONDS;
      if (!close && !(recorded && present) && !left.group().equals(right.group())) {
        return false;
      }
    }
    return true;
  }

  private static long seconds(Matcher time) {
    return time.group(5) != null
        ? Long.parseLong(time.group(5))
        : 3600 * Long.parseLong(time.group(2))
            + 60 * Long.parseLong(time.group(3))
            + Long.parseLong(time.group(4));
  }
}
