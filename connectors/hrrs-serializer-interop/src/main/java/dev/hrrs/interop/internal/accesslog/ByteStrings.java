package dev.hrrs.interop.internal.accesslog;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Text with one char for each byte, as a log holds it. */
final class ByteStrings {

  private static final Pattern ESCAPE =
      Pattern.compile(
          "\\\\(?:x(\\p{XDigit}{2})|([\"\\\\/nrtbf]))|((?:\\\\u[dD][89abAB]\\p{XDigit}{2})?\\\\u\\p{XDigit}{4})");

  private ByteStrings() {}

  /** Undoes the escapes of Apache, and those of nginx with and without {@code escape=json}. */
  static String unescape(String text) {
    return text.indexOf('\\') < 0
        ? text
        : ESCAPE.matcher(text).replaceAll(escape -> Matcher.quoteReplacement(meaning(escape)));
  }

  /**
   * JSON in which each char of a string stands for a byte. Without {@code escape=json}, nginx
   * writes {@code \x22}, which JSON lacks.
   */
  static String toJson(String line) {
    return line.indexOf('\\') < 0
        ? line
        : ESCAPE
            .matcher(line)
            .replaceAll(
                escape -> {
                  StringBuilder json = new StringBuilder();
                  for (char octet : meaning(escape).toCharArray()) {
                    json.append("\\\\u00").append(HexFormat.of().toHexDigits((byte) octet));
                  }
                  return json.toString();
                });
  }

  private static String meaning(MatchResult escape) {
    if (escape.group(1) != null) {
      return String.valueOf((char) Integer.parseInt(escape.group(1), 16));
    }
    if (escape.group(2) != null) {
      return String.valueOf("\"\\/\n\r\t\b\f".charAt("\"\\/nrtbf".indexOf(escape.group(2))));
    }
    byte[] utf16 = HexFormat.of().parseHex(escape.group(3).replace("\\u", ""));
    return of(new String(utf16, UTF_16BE));
  }

  static String of(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  /** A record's URI. What it cannot hold as it is, such as a space, is percent-encoded. */
  static String toTarget(String octets) {
    if (octets.chars().allMatch(c -> c > ' ' && c < 0x7f)) {
      return octets;
    }
    String text = new String(octets.getBytes(ISO_8859_1), UTF_8);
    boolean isUtf8 = of(text).equals(octets);
    StringBuilder target = new StringBuilder();
    for (char c : (isUtf8 ? text : octets).toCharArray()) {
      if (c <= ' ' || c == 0x7f || (c > 0x7f && !isUtf8)) {
        target.append('%').append(HexFormat.of().withUpperCase().toHexDigits((byte) c));
      } else {
        target.append(c);
      }
    }
    return target.toString();
  }
}
