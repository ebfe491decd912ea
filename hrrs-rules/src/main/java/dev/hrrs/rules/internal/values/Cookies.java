package dev.hrrs.rules.internal.values;

import dev.hrrs.api.Header;
import dev.hrrs.content.spi.coding.Escaping;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The values in {@code Cookie} and {@code Set-Cookie}. They are not decoded, since only their
 * server knows how.
 */
public final class Cookies {
  private static final Pattern REMOVAL =
      Pattern.compile("(?i);\\s*(max-age\\s*=\\s*(0|-\\d+)\\s*(;|$)|expires=[^;]*19[67]\\d )");

  private static final Pattern JOINED = Pattern.compile("[,\n](?=\\s*[\\w.-]+=)");

  private Cookies() {}

  public static boolean isRemoval(Header header) {
    return header.is("Set-Cookie") && REMOVAL.matcher(header.value()).find();
  }

  static String edit(ValueWalker walker, Header header) {
    String text = header.value();
    Splice out = new Splice(text);
    for (int start = 0, first = 0, end; start < text.length(); start = end + 1) {
      end = UrlValues.indexOf(text, ';', start, text.length());
      if (start > first && header.is("Set-Cookie")) {
        // Some tools join several cookies into one header.
        Matcher another = JOINED.matcher(text).region(start, text.length());
        boolean more = another.find();
        out.edit(start, more ? another.end() : text.length(), Escaping.NONE, walker::name);
        if (!more) {
          break;
        }
        first = another.end();
        end = first - 1;
        continue;
      }
      int equals = UrlValues.indexOf(text, '=', start, end);
      // Base64 with no name ends in its padding.
      equals = equals < end && equals + 2 == end && text.startsWith("==", equals) ? end : equals;
      out.edit(start, equals == end ? start : equals, Escaping.NONE, walker::name);
      int from = equals == end ? start : equals + 1;
      int to = end;
      while (from < to && (text.charAt(from) == ' ' || text.charAt(from) == '"')) {
        from++;
      }
      while (from < to && (text.charAt(to - 1) == ' ' || text.charAt(to - 1) == '"')) {
        to--;
      }
      Spot spot =
          new Spot(
              Spot.Place.COOKIE, equals == end ? "" : text.substring(start, equals).strip(), null);
      out.edit(from, to, Escaping.NONE, value -> walker.leaf(spot, value));
    }
    return out.result();
  }
}
