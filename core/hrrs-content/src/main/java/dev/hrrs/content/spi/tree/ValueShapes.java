package dev.hrrs.content.spi.tree;

import java.util.regex.Pattern;

/**
 * What a value's characters say about it. Shape never decides whether two values are a pair, only
 * whether a value can be recognized away from its own name.
 */
public final class ValueShapes {
  public static final int SHORTEST_DISTINCTIVE = 8;

  private static final Pattern TIME =
      Pattern.compile(
          "(?<![\\d.])\\d\\d?:\\d\\d(?!\\d)|\\b\\d{4}-\\d\\d-\\d\\d|\\b\\d\\d?[./]\\d\\d?[./]\\d{4}\\b");

  private ValueShapes() {}

  /** Whether it is too unusual to stand in two places by chance. */
  public static boolean isDistinctive(String value) {
    if (value.length() < SHORTEST_DISTINCTIVE) {
      return false;
    }
    int digits = 0;
    int letters = 0;
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      if (c <= ' ' || c == '@' || c > '~') {
        return false;
      }
      digits += isDigit(c) ? 1 : 0;
      letters += isLetter(c) ? 1 : 0;
    }
    if (digits == 0) {
      return isRandom(value);
    }
    return (letters > 0 || digits >= 12) && !(value.charAt(4) == '-' && isTime(value));
  }

  /**
   * Whether a generator made it, rather than a person: it switches often between digits and cases.
   */
  public static boolean isRandom(String value) {
    if (value.length() < SHORTEST_DISTINCTIVE) {
      return false;
    }
    int digitSwitches = 0;
    int caseSwitches = 0;
    boolean hex = true;
    for (int i = 1; i < value.length(); i++) {
      char before = value.charAt(i - 1);
      char c = value.charAt(i);
      if (c <= ' ' || c > '~' || c == '@') {
        return false;
      }
      hex &= c == '-' || Character.digit(c, 16) >= 0;
      digitSwitches += (isDigit(before) && isLetter(c)) || (isLetter(before) && isDigit(c)) ? 1 : 0;
      caseSwitches += isLetter(before) && isLetter(c) && (before >= 'a') != (c >= 'a') ? 1 : 0;
    }
    return digitSwitches >= 3
        || (hex && digitSwitches > 0)
        || (caseSwitches >= 4 && (caseSwitches + digitSwitches) * 5 >= value.length() * 2);
  }

  /** Whether a part of a path may differ from one row or visit to the next. */
  public static boolean isVariable(String value) {
    return hasDigit(value) || isRandom(value);
  }

  /** Whether it holds a date or a time of day. */
  public static boolean isTime(String value) {
    return TIME.matcher(value).find();
  }

  public static boolean isNumber(String value) {
    for (int i = 0; i < value.length(); i++) {
      if (!isDigit(value.charAt(i))) {
        return false;
      }
    }
    return !value.isEmpty();
  }

  public static boolean hasDigit(String value) {
    for (int i = 0; i < value.length(); i++) {
      if (isDigit(value.charAt(i))) {
        return true;
      }
    }
    return false;
  }

  public static boolean hasSpace(String value) {
    for (int i = 0; i < value.length(); i++) {
      if (value.charAt(i) <= ' ') {
        return true;
      }
    }
    return false;
  }

  /** {@code 107.json} gives {@code 107}. */
  public static String withoutExtension(String segment) {
    int dot = segment.lastIndexOf('.');
    return dot > 0
            && dot >= segment.length() - 5
            && dot < segment.length() - 1
            && Character.isLetter(segment.charAt(dot + 1))
        ? segment.substring(0, dot)
        : segment;
  }

  static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  static boolean isLetter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
  }
}
