package dev.hrrs.rules.internal.values;

/** Tells the values that are worth no closer look, which most are. */
public final class PlainText {
  private static final long SIGNS = 1L << '"' | 1L << '%' | 1L << ':' | 1L << '<' | 1L << '=';

  private PlainText() {}

  /**
   * Whether a range encloses no URL, JSON, markup or escape, has no sign that a token, an
   * assignment or an address needs, and has too few digits for a card or an IBAN.
   */
  public static boolean isPlain(String text, int from, int to) {
    int digits = 0;
    for (int i = from; i < to; i++) {
      char c = text.charAt(i);
      if (c < 'a'
          && (c < '@'
              ? (SIGNS >>> c & 1) != 0
              : c == '@'
                  || c == '\\'
                  || c == '['
                  || (c == 'J' && text.startsWith("eyJ", i - 2))
                  || (c == 'B' && text.startsWith("Bearer ", i)))) {
        return false;
      }
      digits += (char) (c - '0') <= 9 ? 1 : 0;
    }
    return from == to
        || ((digits < 2 || to - from < 13) && text.charAt(from) != '/' && text.charAt(from) != '?');
  }

  public static boolean isPlain(String text) {
    return isPlain(text, 0, text.length());
  }
}
