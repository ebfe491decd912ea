package dev.hrrs.rules.internal.redact;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/** The lengths and the checksum of ISO 13616. */
final class Ibans {
  private static final String COUNTRIES_BY_LENGTH =
      "15 NO,16 BE,18 DK FI FK FO GL NL SD,19 MK SI,20 AT BA EE KZ LT LU MN XK,21 CH HR LI LV,22 BG"
          + " BH CR DE GB GE IE ME RS VA,23 AE GI IL IQ OM SO TL,24 AD CZ ES MD PK RO SA SE SK TN"
          + " VG,25 LY PT ST,26 IS TR,27 BI DJ FR GR IT MC MR SM,28 AL AZ BY CY DO GT HN HU LB NI"
          + " PL SV,29 BR EG PS QA UA,30 JO KW MU YE,31 MT SC,32 LC,33 RU";
  private static final Map<String, Integer> LENGTHS =
      Arrays.stream(COUNTRIES_BY_LENGTH.split(",", -1))
          .flatMap(
              row ->
                  Arrays.stream(row.substring(3).split(" ", -1))
                      .map(country -> Map.entry(country, Integer.parseInt(row.substring(0, 2)))))
          .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));

  private Ibans() {}

  /** 0 for a country that has none. */
  static int length(String country) {
    return LENGTHS.getOrDefault(country, 0);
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
