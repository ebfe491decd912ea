package dev.hrrs.rules.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hrrs.rules.spi.PseudonymShapes;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import org.apache.commons.codec.binary.Hex;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.jspecify.annotations.Nullable;

/**
 * Gives each value a stand-in of its own kind. It depends only on the value and the key, and cannot
 * be traced back without the key.
 */
public final class Pseudonyms {
  private static final Pattern IPV4 = Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}");
  private static final Pattern IPV6 =
      Pattern.compile("\\[?\\p{XDigit}{0,4}:\\p{XDigit}{0,4}:[\\p{XDigit}:.]{0,40}]?");
  private static final Pattern NUMBER = Pattern.compile("[+(-]{0,2}\\d[\\d ()./-]{0,40}");
  private static final Pattern PRIVATE_ADDRESS =
      Pattern.compile("(10|127)(\\.\\d{1,3}){3}|fd00(:\\p{XDigit}{4}){7}|\\[?[0:]*:1]?");
  private static final int MARK_DIGITS = 3;
  private static final int PERMUTED_DIGITS = 18;
  private static final int ROUNDS = 6;
  private static final int RECENT = 16_384;

  private final Mac mac;

  /** A session sends its cookie again and again. */
  private final @Nullable String[] recent = new String[2 * RECENT];

  public Pseudonyms(byte[] key) {
    mac = HmacUtils.getInitializedMac(HmacAlgorithms.HMAC_SHA_256, key);
  }

  String of(String value) {
    if (value.isEmpty()) {
      return value;
    }
    int slot = 2 * (value.hashCode() & (RECENT - 1));
    if (value.equals(recent[slot])) {
      return requireNonNull(recent[slot + 1]);
    }
    String pseudonym = make(asText(value));
    if (value.length() <= 128) {
      recent[slot] = value;
      recent[slot + 1] = pseudonym;
    }
    return pseudonym;
  }

  /** A header has one character for each byte of UTF-8. */
  private static String asText(String value) {
    byte[] octets = value.getBytes(ISO_8859_1);
    String text = new String(octets, UTF_8);
    return text.length() < value.length()
            && text.indexOf('\uFFFD') < 0
            && new String(octets, ISO_8859_1).equals(value)
        ? text
        : value;
  }

  private String make(String value) {
    if (PersonalData.isEmail(value)) {
      return word(value.toLowerCase(Locale.ROOT), 14) + "@example.com";
    }
    if (PersonalData.cardEnd(value, 0) == value.length()) {
      return card(value);
    }
    if (PersonalData.ibanEnd(value, 0) == value.length()) {
      return iban(value);
    }
    if (isUuid(value)) {
      ByteBuffer hash = ByteBuffer.wrap(hash(value));
      // The version and the variant are those of a random UUID.
      return new UUID(
              (hash.getLong() & ~0xf000L) | 0x4000L, (hash.getLong() >>> 2) | Long.MIN_VALUE)
          .toString();
    }
    if (value.indexOf(':') >= 0 && IPV6.matcher(value).matches()) {
      return "fd00" + Hex.encodeHexString(Arrays.copyOf(hash(value), 14)).replaceAll("....", ":$0");
    }
    if (!Character.isLetter(value.charAt(0))) {
      if (IPV4.matcher(value).matches()) {
        byte[] hash = hash(value);
        return "10." + (hash[0] & 0xff) + "." + (hash[1] & 0xff) + "." + (hash[2] & 0xff);
      }
      if (NUMBER.matcher(value).matches()) {
        return number(value);
      }
    }
    // An unescaped plus in a query is read as a space.
    return word(value.replace(' ', '+'), 20);
  }

  static RedactionAudit.Likeness likenessOf(String value) {
    if (PseudonymShapes.isPseudonym(value) || PRIVATE_ADDRESS.matcher(value).matches()) {
      return RedactionAudit.Likeness.PSEUDONYM;
    }
    boolean card = PersonalData.cardEnd(value, 0) == value.length();
    if (card || PersonalData.ibanEnd(value, 0) == value.length()) {
      String digits = digitsOf(value);
      String account = card ? digits.substring(0, digits.length() - 1) : digits.substring(2);
      return account.equals(marked(account))
          ? RedactionAudit.Likeness.PSEUDONYM
          : RedactionAudit.Likeness.PLAIN;
    }
    return isUuid(value) || NUMBER.matcher(value).matches()
        ? RedactionAudit.Likeness.UNDECIDED
        : RedactionAudit.Likeness.PLAIN;
  }

  /**
   * Its last three digits follow from the others, which tells it from all but a thousandth of real
   * ones.
   */
  private static String marked(String digits) {
    String start = digits.substring(0, Math.max(0, digits.length() - MARK_DIGITS));
    String mark =
        Integer.toString(1000 + Math.floorMod((start.hashCode() * 0x9e3779b1) >> 8, 1000));
    return (start + mark.substring(1)).substring(0, digits.length());
  }

  /** A PKCE verifier of the least length. */
  String verifierFor(String challenge) {
    return word(challenge, 32) + word("+" + challenge, 13).substring(2);
  }

  /** The method {@code S256} of RFC 7636. */
  static String challengeOf(String verifier) {
    try {
      return Base64.getUrlEncoder()
          .withoutPadding()
          .encodeToString(MessageDigest.getInstance("SHA-256").digest(verifier.getBytes(UTF_8)));
    } catch (GeneralSecurityException absent) {
      throw new IllegalStateException("this Java runtime has no SHA-256", absent);
    }
  }

  long seedOf(byte[] content) {
    return ByteBuffer.wrap(mac.doFinal(content)).getLong();
  }

  static boolean isUuid(String value) {
    boolean fits = value.length() == 36;
    for (int i = 0; fits && i < 36; i++) {
      fits =
          (i == 8 || i == 13 || i == 18 || i == 23)
              ? value.charAt(i) == '-'
              : HexFormat.isHexDigit(value.charAt(i));
    }
    return fits;
  }

  /** The digit makes it look as random to correlation as what it stands for. */
  private String word(String value, int length) {
    byte[] word = hash(value);
    for (int i = 0; i < length; i++) {
      word[i] = (byte) PseudonymShapes.LETTERS.charAt(word[i] & 31);
    }
    int start = PseudonymShapes.PREFIX.length();
    return PseudonymShapes.PREFIX + new String(word, start, length - start, ISO_8859_1);
  }

  private String card(String value) {
    String plain = digitsOf(value);
    String body = marked(plain.charAt(0) + digits(plain.substring(1, plain.length() - 1), 0));
    return inShapeOf(value, body + (10 - PersonalData.luhnSum(body + "0")) % 10);
  }

  private String iban(String value) {
    String plain = value.replaceAll("[^A-Za-z0-9]", "").toUpperCase(Locale.ROOT);
    byte[] hash = hash(plain);
    StringBuilder made = new StringBuilder(plain.substring(0, 2)).append("00");
    for (int i = 4; i < plain.length(); i++) {
      made.append(
          Character.isDigit(plain.charAt(i))
              ? (char) ('0' + (hash[i - 4] & 0xff) % 10)
              : (char) ('A' + (hash[i - 4] & 0xff) % 26));
    }
    String account = marked(digitsOf(made.substring(4)));
    for (int i = 4, next = 0; i < made.length(); i++) {
      if (Character.isDigit(made.charAt(i))) {
        made.setCharAt(i, account.charAt(next++));
      }
    }
    return inShapeOf(
        value,
        made.replace(2, 4, String.format(Locale.ROOT, "%02d", 98 - Ibans.remainder(made)))
            .toString());
  }

  /** It starts with a zero only if the value did, so that a JSON number stays one. */
  private String number(String value) {
    String plain = digitsOf(value);
    return inShapeOf(
        value,
        plain.length() == 1
            ? digits(plain, 0)
            : plain.charAt(0) == '0' ? "0" + digits(plain.substring(1), 0) : digits(plain, 1));
  }

  private static String digitsOf(String value) {
    return value.replaceAll("\\D", "");
  }

  private static String inShapeOf(String value, String characters) {
    StringBuilder out = new StringBuilder(value);
    for (int i = 0, next = 0; i < value.length(); i++) {
      if (Character.isLetterOrDigit(value.charAt(i))) {
        out.setCharAt(i, characters.charAt(next++));
      }
    }
    return out.toString();
  }

  /**
   * Other digits, as many. Two numbers never get the same, and none gets itself: each gets the next
   * in a secret order.
   */
  private String digits(String plain, int leastFirstDigit) {
    if (plain.length() > PERMUTED_DIGITS) {
      int tail = plain.length() - PERMUTED_DIGITS;
      byte[] hash = hash(plain);
      StringBuilder out =
          new StringBuilder(digits(plain.substring(0, PERMUTED_DIGITS), leastFirstDigit));
      for (int i = 0; i < tail; i++) {
        out.append((hash[i] & 0xff) % 10);
      }
      return out.toString();
    }
    long top = BigInteger.TEN.pow(plain.length()).longValueExact();
    long least = leastFirstDigit * (top / 10);
    long size = top - least;
    long rank = shuffle(Long.parseLong(plain) - least, size, true);
    return Long.toString(top + least + shuffle((rank + 1) % size, size, false)).substring(1);
  }

  /** A Feistel network on a square that holds the range, repeated until it lands inside it. */
  private long shuffle(long number, long size, boolean forward) {
    long side = (long) Math.sqrt((double) size) + 1;
    long[] halves = {number / side, number % side};
    do {
      for (int step = 0; step < ROUNDS; step++) {
        int round = forward ? step : ROUNDS - 1 - step;
        long shift =
            Math.floorMod(
                ByteBuffer.wrap(
                        mac.doFinal(
                            ByteBuffer.allocate(17)
                                .put((byte) round)
                                .putLong(size)
                                .putLong(halves[1 - round % 2])
                                .array()))
                    .getLong(),
                side);
        halves[round % 2] = Math.floorMod(halves[round % 2] + (forward ? shift : -shift), side);
      }
    } while (halves[0] * side + halves[1] >= size);
    return halves[0] * side + halves[1];
  }

  private byte[] hash(String value) {
    return mac.doFinal(value.getBytes(UTF_8));
  }
}
