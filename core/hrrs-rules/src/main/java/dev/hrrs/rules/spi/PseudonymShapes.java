package dev.hrrs.rules.spi;

import java.util.regex.Pattern;

/** Recognizes what redaction puts in the place of a word or an email address. */
public final class PseudonymShapes {
  public static final String PREFIX = "r0";
  public static final String LETTERS = "abcdefghijkmnpqrstuvwxyz23456789";

  private static final Pattern SHAPE =
      Pattern.compile(
          PREFIX
              + "["
              + LETTERS
              + "]{12}(?:["
              + LETTERS
              + "]{29}|["
              + LETTERS
              + "]{6}|@example\\.com)");

  private PseudonymShapes() {}

  public static String removeFrom(String text) {
    return SHAPE.matcher(text).replaceAll(" ");
  }

  public static boolean isPseudonym(String text) {
    return text.startsWith(PREFIX) && SHAPE.matcher(text).matches();
  }
}
