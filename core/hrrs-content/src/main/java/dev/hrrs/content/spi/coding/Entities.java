package dev.hrrs.content.spi.coding;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The character references of HTML and XML. */
final class Entities {
  private static final Pattern REFERENCE =
      Pattern.compile("&(?:#(\\d{1,7});?|#[xX](\\p{XDigit}{1,6});?|([A-Za-z][A-Za-z0-9]{1,30});)");

  /** The names of U+00A0 to U+00FF, in order. */
  private static final String LATIN_1 =
      "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn"
          + " sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest"
          + " Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave"
          + " Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave"
          + " Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig"
          + " ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute"
          + " ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

  private static final String ASCII_NAMES =
      "amp lt gt quot apos commat period plus equals sol lowbar colon comma num percnt excl quest";
  private static final String ASCII = "&<>\"'@.+=/_:,#%!?";
  private static final String TYPOGRAPHY_NAMES =
      "ndash mdash lsquo rsquo sbquo ldquo rdquo bdquo lsaquo rsaquo hellip bull euro trade minus"
          + " larr uarr rarr darr check";
  private static final String TYPOGRAPHY =
      "\u2013\u2014\u2018\u2019\u201a\u201c\u201d\u201e\u2039\u203a\u2026\u2022\u20ac\u2122\u2212\u2190\u2191\u2192\u2193\u2713";
  private static final Map<String, Character> NAMED = new HashMap<>();

  static {
    String[] names = (ASCII_NAMES + " " + LATIN_1).split(" ", -1);
    for (int i = 0; i < names.length; i++) {
      NAMED.put(
          names[i], i < ASCII.length() ? ASCII.charAt(i) : (char) (0xa0 + i - ASCII.length()));
    }
    names = TYPOGRAPHY_NAMES.split(" ", -1);
    for (int i = 0; i < names.length; i++) {
      NAMED.put(names[i], TYPOGRAPHY.charAt(i));
    }
  }

  private Entities() {}

  /**
   * Appends the character of the reference at this position, and returns its end; or the position,
   * if there is none.
   */
  static int decode(String raw, int at, StringBuilder out) {
    Matcher reference = REFERENCE.matcher(raw).region(at, raw.length());
    if (!reference.lookingAt()) {
      return at;
    }
    String name = reference.group(3);
    if (name != null) {
      // Any other name gets a private character, so that it keeps its spelling when its text is
      // edited.
      out.append(
          NAMED
              .getOrDefault(name, (char) (0xe000 + Math.floorMod(name.hashCode(), 0x1900)))
              .charValue());
      return reference.end();
    }
    int c =
        reference.group(1) != null
            ? Integer.parseInt(reference.group(1))
            : Integer.parseInt(reference.group(2), 16);
    out.appendCodePoint(Character.isValidCodePoint(c) ? c : 0xfffd);
    return reference.end();
  }
}
