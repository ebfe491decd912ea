package dev.hrrs.rules.internal.redact;

/** The lengths and the checksum of ISO 13616. */
final class Ibans {
  private static final String COUNTRIES_BY_LENGTH =
      "15 NO,16 BE,18 DK FI FK FO GL NL SD,19 MK SI,20 AT BA EE KZ LT LU MN XK,21 CH HR LI LV,22 BG"
          + " BH CR DE GB GE IE ME RS VA,23 AE GI IL IQ OM SO TL,24 AD CZ ES MD PK RO SA SE SK TN"
          + " VG,25 LY PT ST,26 IS TR,27 BI DJ FR GR IT MC MR SM,28 AL AZ BY CY DO GT HN HU LB NI"
          + " PL SV,29 BR EG PS QA UA,30 JO KW MU YE,31 MT SC,32 LC,33 RU";
  private static final byte[] LENGTHS = new byte[1 << 10];

  static {
    for (String row : COUNTRIES_BY_LENGTH.split(",", -1)) {
      for (int at = 3; at < row.length(); at += 3) {
        LENGTHS[index(row.charAt(at), row.charAt(at + 1))] = Byte.parseByte(row.substring(0, 2));
      }
    }
  }

  private Ibans() {}

  /** 0 for a country that has none. */
  static int length(char first, char second) {
    return LENGTHS[index(first, second)];
  }

  /** For two letters in either case. */
  private static int index(char first, char second) {
    return (first & 31) << 5 | (second & 31);
  }

  /** 1 for a valid one, given without spaces. */
  static int remainder(CharSequence iban) {
    int remainder = 0;
    for (int i = 0; i < iban.length(); i++) {
      int value = Character.digit(iban.charAt((i + 4) % iban.length()), 36);
      remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97;
    }
    return remainder;
  }
}
