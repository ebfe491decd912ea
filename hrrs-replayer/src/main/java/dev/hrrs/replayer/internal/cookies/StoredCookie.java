package dev.hrrs.replayer.internal.cookies;

import dev.hrrs.content.spi.tree.CookieSyntax;
import dev.hrrs.content.spi.tree.ValueShapes;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A cookie in a jar.
 *
 * @param pair its name and value, as they are sent back
 * @param hasOwnPath whether the server named the path, and didn't leave it to the default
 */
record StoredCookie(
    String pair, String name, String value, String path, boolean hasOwnPath, Instant expiry) {
  private static final Pattern PATH = Pattern.compile("(?i);\\s*+path\\s*+=\\s*+(/[^;]*+)");
  private static final Pattern MAX_AGE =
      Pattern.compile("(?i);\\s*+max-age\\s*+=\\s*+(-?\\d{1,15}+)\\s*+(?=;|$)");
  private static final Pattern EXPIRES = Pattern.compile("(?i);\\s*+expires\\s*+=([^;]*+)");
  private static final Pattern TIME = Pattern.compile("(\\d\\d?):(\\d\\d?):(\\d\\d?)");
  private static final Pattern DATE_PART = Pattern.compile("\\d{1,4}+|[A-Za-z]++");
  private static final List<String> MONTHS =
      List.of("jan feb mar apr may jun jul aug sep oct nov dec".split(" ", -1));

  /** No cookie that is meant to live expired before this. */
  private static final Instant LONG_AGO = Instant.parse("2001-01-01T00:00:00Z");

  static StoredCookie of(CookieSyntax.Cookie set, String requestPath, Instant now) {
    String path = last(PATH, set.attributes());
    boolean own = path != null;
    return new StoredCookie(
        set.pair(),
        set.name(),
        set.value(),
        path != null ? path.strip() : defaultPath(requestPath),
        own,
        expiry(set.attributes(), now));
  }

  /** Section 5.1.4 of RFC 6265. */
  private static String defaultPath(String requestPath) {
    int end = requestPath.lastIndexOf('/');
    return end > 0 && requestPath.startsWith("/") ? requestPath.substring(0, end) : "/";
  }

  /** For a recorded cookie, whose own time of setting may be long past. */
  static boolean isRemoval(CookieSyntax.Cookie set) {
    return !expiry(set.attributes(), LONG_AGO).isAfter(LONG_AGO);
  }

  private static Instant expiry(String attributes, Instant now) {
    String maxAge = last(MAX_AGE, attributes);
    if (maxAge != null) {
      return now.plusSeconds(Long.parseLong(maxAge));
    }
    String expires = last(EXPIRES, attributes);
    return expires == null ? Instant.MAX : date(expires);
  }

  /** Of an attribute that is given twice, the last counts. */
  private static @Nullable String last(Pattern attribute, String attributes) {
    return attribute
        .matcher(attributes)
        .results()
        .map(found -> found.group(1))
        .reduce((first, next) -> next)
        .orElse(null);
  }

  /** Section 5.1.1 of RFC 6265 takes a date's parts in any order. What is no date is ignored. */
  private static Instant date(String text) {
    Matcher time = TIME.matcher(text);
    if (!time.find()) {
      return Instant.MAX;
    }
    int month = 0;
    List<Integer> numbers = new ArrayList<>();
    for (Matcher part = DATE_PART.matcher(text.replace(time.group(), " ")); part.find(); ) {
      String word = part.group().toLowerCase(Locale.ROOT);
      if (ValueShapes.isNumber(word)) {
        numbers.add(Integer.parseInt(word));
      } else if (month == 0 && word.length() >= 3) {
        month = MONTHS.indexOf(word.substring(0, 3)) + 1;
      }
    }
    if (numbers.size() < 2) {
      return Instant.MAX;
    }
    int year = numbers.get(1) + (numbers.get(1) < 70 ? 2000 : numbers.get(1) < 100 ? 1900 : 0);
    try {
      return LocalDateTime.of(
              year,
              month,
              numbers.get(0),
              Integer.parseInt(time.group(1)),
              Integer.parseInt(time.group(2)),
              Integer.parseInt(time.group(3)))
          .toInstant(ZoneOffset.UTC);
    } catch (DateTimeException invalid) {
      return Instant.MAX;
    }
  }

  boolean isReplacedBy(StoredCookie other) {
    return name.equals(other.name) && path.equals(other.path);
  }

  boolean isAlive(Instant now) {
    return expiry.isAfter(now);
  }

  boolean isFor(String requestPath) {
    return requestPath.startsWith(path)
        && (requestPath.length() == path.length()
            || path.endsWith("/")
            || requestPath.charAt(path.length()) == '/');
  }
}
