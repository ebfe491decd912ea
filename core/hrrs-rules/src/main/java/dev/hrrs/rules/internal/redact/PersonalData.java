package dev.hrrs.rules.internal.redact;

import java.util.HexFormat;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds e-mail addresses, card numbers and IBANs in text, in time that is linear in its length. */
final class PersonalData {
  private static final Set<String> FILE_TYPES =
      Set.of("png", "jpg", "jpeg", "gif", "svg", "webp", "avif", "js", "css");

  private static final Pattern UUID_FORM =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  /** Of any IBAN or card number. */
  private static final int FEWEST_DIGITS = 6;

  private PersonalData() {}

  static void find(String text, int from, int to, SecretShapes.Listener listener) {
    int digits = 0;
    boolean at = false;
    for (int i = from; i < to; i++) {
      digits += isDigit(text.charAt(i)) ? 1 : 0;
      at |= text.charAt(i) == '@';
    }
    if (at || digits >= FEWEST_DIGITS) {
      find(
          text.substring(from, to),
          (kind, start, end) -> listener.found(kind, from + start, from + end));
    }
  }

  private static void find(String text, SecretShapes.Listener listener) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '@') {
        findEmail(text, i, listener);
      } else if (isDigit(c) && (i == 0 || !isDigit(text.charAt(i - 1)))) {
        int end = i >= 2 && isLetter(text.charAt(i - 1)) ? ibanEnd(text, i - 2) : -1;
        if (end > 0) {
          listener.found("IBANs", i - 2, end);
          i = end - 1;
          continue;
        }
        end = cardEnd(text, i);
        if (end > 0) {
          listener.found("card numbers", i, end);
          i = end - 1;
        }
      }
    }
  }

  static boolean isEmail(String value) {
    boolean[] whole = {false};
    int at = value.indexOf('@');
    if (at > 0) {
      findEmail(value, at, (kind, start, end) -> whole[0] = start == 0 && end == value.length());
    }
    return whole[0];
  }

  private static void findEmail(String text, int at, SecretShapes.Listener listener) {
    int start = at;
    while (start > 0
        && (Character.isLetterOrDigit(text.charAt(start - 1))
            || "._%+-'".indexOf(text.charAt(start - 1)) >= 0)) {
      start--;
    }
    while (start < at && ".'".indexOf(text.charAt(start)) >= 0) {
      start++;
    }
    int end = at + 1;
    while (end < text.length()
        && (Character.isLetterOrDigit(text.charAt(end)) || ".-".indexOf(text.charAt(end)) >= 0)) {
      end++;
    }
    while (end > at && !Character.isLetter(text.charAt(end - 1))) {
      end--;
    }
    String domain = end > at ? text.substring(at + 1, end) : "";
    int dot = domain.lastIndexOf('.');
    // Images for dense screens are named like logo@2x.png.
    boolean file =
        dot > 0
            && (domain.indexOf('.') == dot || isDigit(domain.charAt(0)))
            && FILE_TYPES.contains(domain.substring(dot + 1));
    boolean repository = at - start == 3 && text.startsWith("git@", start);
    if (start < at && dot > 0 && domain.length() - dot > 2 && !file && !repository) {
      listener.found("e-mail addresses", start, end);
    }
  }

  /**
   * Where the card number that starts here ends, or -1. One in ten of all numbers passes Luhn's
   * check, so the issuer must fit too.
   */
  static int cardEnd(String text, int start) {
    char issuer = text.charAt(start);
    if (issuer < '2'
        || issuer > '6'
        || text.length() - start < 13
        || (start > 1 && text.charAt(start - 1) == '.' && isDigit(text.charAt(start - 2)))) {
      return -1;
    }
    StringBuilder digits = new StringBuilder(19);
    int found = -1;
    for (int i = start; i < text.length() && isDigit(text.charAt(i)) && digits.length() < 19; ) {
      digits.append(text.charAt(i++));
      if (i == text.length() || !isDigit(text.charAt(i))) {
        int length = digits.length();
        boolean fits =
            length == 16
                || (issuer == '3'
                    ? length >= 14
                    : issuer == '4' ? length == 13 || length == 19 : issuer != '2' && length > 16);
        found = found < 0 && fits && luhnSum(digits) == 0 && !isInHex(text, start, i) ? i : found;
        i += i < text.length() && " -\u00a0".indexOf(text.charAt(i)) >= 0 ? 1 : 0;
      }
    }
    return found;
  }

  private static boolean isInUuid(String text, int start, int end) {
    for (Matcher uuid =
            UUID_FORM
                .matcher(text)
                .region(Math.max(0, start - 36), Math.min(text.length(), end + 36));
        uuid.find(); ) {
      if (uuid.start() < end && start < uuid.end()) {
        return true;
      }
    }
    return false;
  }

  /** A hash or a UUID has runs of digits by chance. */
  private static boolean isInHex(String text, int start, int end) {
    int from = start;
    int to = end;
    while (from > 0 && start - from < 16 && HexFormat.isHexDigit(text.charAt(from - 1))) {
      from--;
    }
    while (to < text.length() && to - end < 16 && HexFormat.isHexDigit(text.charAt(to))) {
      to++;
    }
    return (start - from) + (to - end) >= 6 || isInUuid(text, start, end);
  }

  static int luhnSum(CharSequence digits) {
    int sum = 0;
    for (int i = 0; i < digits.length(); i++) {
      int digit = digits.charAt(digits.length() - 1 - i) - '0';
      sum += i % 2 == 0 ? digit : 2 * digit - (digit > 4 ? 9 : 0);
    }
    return sum % 10;
  }

  /** Where the IBAN that starts here ends, or -1. */
  static int ibanEnd(String text, int start) {
    if (text.length() - start < 15
        || !isLetter(text.charAt(start))
        || !isLetter(text.charAt(start + 1))
        || !isDigit(text.charAt(start + 2))
        || !isDigit(text.charAt(start + 3))
        || (start > 0 && Character.isLetterOrDigit(text.charAt(start - 1)))) {
      return -1;
    }
    int length = Ibans.length(text.charAt(start), text.charAt(start + 1));
    if (length == 0) {
      return -1;
    }
    StringBuilder plain = new StringBuilder();
    int i = start;
    while (plain.length() < length && i < text.length()) {
      char c = text.charAt(i++);
      if (isDigit(c) || isLetter(c)) {
        plain.append(c);
      } else if (" -\u00a0".indexOf(c) < 0
          || plain.length() % 4 != 0
          || !Character.isLetterOrDigit(text.charAt(i - 2))) {
        return -1;
      }
    }
    return plain.length() == length && Ibans.remainder(plain) == 1 && !isWithinUuid(text, start, i)
        ? i
        : -1;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static boolean isLetter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
  }

  /** Wholly, since an IBAN in groups of four with something around it may overlap the form. */
  private static boolean isWithinUuid(String text, int start, int end) {
    return UUID_FORM
        .matcher(text)
        .region(Math.max(0, end - 36), Math.min(text.length(), start + 36))
        .results()
        .anyMatch(uuid -> uuid.start() <= start && end <= uuid.end());
  }
}
