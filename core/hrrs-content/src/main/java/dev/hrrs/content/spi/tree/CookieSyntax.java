package dev.hrrs.content.spi.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits {@code Cookie} and {@code Set-Cookie} into cookies. */
public final class CookieSyntax {
  /** Some tools join several cookies into one header. */
  private static final Pattern JOINED = Pattern.compile("\n|,(?=\\s*+[\\w.-]++=)");

  /**
   * One cookie of a header.
   *
   * @param pair the name and the value as they were written
   * @param value without its quotes
   * @param from where the value starts in the header
   * @param attributes what follows the value in a {@code Set-Cookie}
   */
  public record Cookie(String pair, String name, String value, int from, String attributes) {}

  private CookieSyntax() {}

  public static List<Cookie> inCookie(String header) {
    List<Cookie> cookies = new ArrayList<>(4);
    for (int start = 0, end; start < header.length(); start = end + 1) {
      end = UrlReader.indexOf(header, ';', start, header.length());
      if (!header.substring(start, end).isBlank()) {
        cookies.add(cookie(header, start, end, ""));
      }
    }
    return cookies;
  }

  public static List<Cookie> inSetCookie(String header) {
    List<Cookie> cookies = new ArrayList<>(1);
    Matcher another = JOINED.matcher(header);
    for (int start = 0, end; start < header.length(); start = end + 1) {
      int valueEnd = start;
      while (valueEnd < header.length()
          && header.charAt(valueEnd) != ';'
          && header.charAt(valueEnd) != '\n') {
        valueEnd++;
      }
      end = another.find(valueEnd) ? another.start() : header.length();
      cookies.add(cookie(header, start, valueEnd, header.substring(valueEnd, end)));
    }
    return cookies;
  }

  private static Cookie cookie(String header, int start, int end, String attributes) {
    int equals = UrlReader.indexOf(header, '=', start, end);
    int from = equals == end ? start : equals + 1;
    int to = end;
    while (from < to && (header.charAt(from) == ' ' || header.charAt(from) == '"')) {
      from++;
    }
    while (from < to && (header.charAt(to - 1) == ' ' || header.charAt(to - 1) == '"')) {
      to--;
    }
    return new Cookie(
        header.substring(start, end).strip(),
        equals == end ? "" : header.substring(start, equals).strip(),
        header.substring(from, to),
        from,
        attributes);
  }
}
