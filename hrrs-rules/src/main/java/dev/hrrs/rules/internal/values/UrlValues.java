package dev.hrrs.rules.internal.values;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.rules.PathTemplates;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The values of URLs and of forms. */
final class UrlValues {
  private static final Pattern ORIGIN =
      Pattern.compile("(?:[A-Za-z][A-Za-z0-9+.-]*:)?//(?:([^/?#]*)@)?([^/?#]*)");

  private static final Pattern UNESCAPED_EMAIL = Pattern.compile("[\\w.+-]++@[\\w.-]++");

  private static final Pattern FORM = Pattern.compile("(?:%|[\\w.%\\[\\]-]++=)[^\\s\"<{;]++");

  /** A brace or an angle bracket that is escaped, or anything that is escaped twice. */
  private static final Pattern ESCAPED_STRUCTURE =
      Pattern.compile("(?i)%(?:7B|3C|25\\p{XDigit}{2})");

  private UrlValues() {}

  static boolean isUrl(String value) {
    char first = value.charAt(0);
    if (first != '/'
        && first != '?'
        && !value.startsWith("http://")
        && !value.startsWith("https://")) {
      return false;
    }
    for (int i = 0; i < value.length(); i++) {
      if (value.charAt(i) <= ' ') {
        return false;
      }
    }
    return true;
  }

  /** Whether it is a form, or one escaped value, with JSON, markup or further escapes inside. */
  static boolean hidesStructure(String value) {
    return value.indexOf('%') >= 0
        && ESCAPED_STRUCTURE.matcher(value).find()
        && FORM.matcher(value).matches();
  }

  /**
   * Opens only the fields that hide something. What stands between them stays one text, since this
   * may be no form at all.
   */
  static String hidden(ValueWalker walker, String text, Spot spot) {
    Splice out = new Splice(text);
    int done = 0;
    for (int start = 0, end; start < text.length(); start = end + 1) {
      end = indexOf(text, '&', start, text.length());
      int equals = indexOf(text, '=', start, end);
      int from = equals == end || text.charAt(start) == '%' ? start : equals + 1;
      if (ESCAPED_STRUCTURE.matcher(text).region(from, end).find()) {
        Spot field =
            from == start
                ? spot
                : new Spot(
                    Spot.Place.FORM, Escaping.FORM.decode(text.substring(start, equals)), spot);
        out.edit(done, from, Escaping.NONE, between -> walker.leaf(spot, between));
        out.edit(from, end, Escaping.FORM, value -> walker.value(field, value));
        done = end;
      }
    }
    out.edit(done, text.length(), Escaping.NONE, rest -> walker.leaf(spot, rest));
    return Escaping.PERCENT.edit(
        out.result(), edited -> walker.editor().editText(Escaping.PERCENT.decode(text), edited));
  }

  static String url(ValueWalker walker, String url, @Nullable Spot parent) {
    Splice out = new Splice(url);
    int fragment = indexOf(url, '#', 0, url.length());
    int query = indexOf(url, '?', 0, fragment);
    int start = 0;
    Matcher origin =
        url.startsWith("/") && (parent == null || !url.startsWith("//"))
            ? null
            : ORIGIN.matcher(url);
    if (origin != null && origin.lookingAt()) {
      if (origin.group(1) != null) {
        int colon = indexOf(url, ':', origin.start(1), origin.end(1));
        out.edit(
            origin.start(1),
            colon,
            Escaping.PERCENT,
            user ->
                walker.leaf(
                    new Spot(Spot.Place.QUERY, colon == origin.end(1) ? "token" : "user", parent),
                    user));
        out.edit(
            colon + 1,
            origin.end(1),
            Escaping.PERCENT,
            password -> walker.leaf(new Spot(Spot.Place.QUERY, "password", parent), password));
      }
      out.edit(origin.start(2), origin.end(2), Escaping.NONE, walker::name);
      start = origin.end();
    }
    path(walker, url, start, query, parent, out);
    pairs(walker, url, query + 1, fragment, '&', Spot.Place.QUERY, parent, out);
    pairs(walker, url, fragment + 1, url.length(), '&', Spot.Place.QUERY, parent, out);
    return out.result();
  }

  private static void path(
      ValueWalker walker, String url, int from, int to, @Nullable Spot parent, Splice out) {
    String collection = "";
    for (int start = from, end; start < to; start = end + 1) {
      end = indexOf(url, '/', start, to);
      int parameters = indexOf(url, ';', start, end);
      if (parameters > start) {
        Spot spot = new Spot(Spot.Place.PATH, collection, parent);
        out.edit(start, parameters, Escaping.PERCENT, segment -> walker.leaf(spot, segment));
        String segment = url.substring(start, parameters);
        collection = end == to || PathTemplates.isId(segment) ? collection : segment;
      }
      pairs(walker, url, parameters + 1, end, ';', Spot.Place.QUERY, parent, out);
    }
  }

  static String pairs(ValueWalker walker, String text, Spot.Place place, @Nullable Spot parent) {
    Splice out = new Splice(text);
    pairs(walker, text, 0, text.length(), '&', place, parent, out);
    return out.result();
  }

  private static void pairs(
      ValueWalker walker,
      String text,
      int from,
      int to,
      char separator,
      Spot.Place place,
      @Nullable Spot parent,
      Splice out) {
    for (int start = from, end; start < to; start = end + 1) {
      end = indexOf(text, separator, start, to);
      int equals = indexOf(text, '=', start, end);
      if (equals == end) {
        out.edit(
            start,
            end,
            Escaping.FORM,
            bare -> walker.value(new Spot(Spot.Place.TEXT, "", parent), bare));
        continue;
      }
      Spot spot = new Spot(place, Escaping.FORM.decode(text.substring(start, equals)), parent);
      out.edit(start, equals, Escaping.FORM, walker::name);
      out.edit(
          equals + 1, end, escapingOf(text, equals + 1, end), value -> walker.value(spot, value));
    }
  }

  /** Whoever left an address's at sign unescaped did not mean its plus as a space. */
  private static Escaping escapingOf(String text, int from, int to) {
    return indexOf(text, '+', from, to) < to
            && UNESCAPED_EMAIL.matcher(text).region(from, to).matches()
        ? Escaping.PERCENT
        : Escaping.FORM;
  }

  /** The end of the range, if it does not hold the character. */
  static int indexOf(String text, char wanted, int from, int to) {
    int i = from;
    while (i < to && text.charAt(i) != wanted) {
      i++;
    }
    return i;
  }
}
