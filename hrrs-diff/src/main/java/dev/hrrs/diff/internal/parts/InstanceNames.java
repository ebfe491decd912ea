package dev.hrrs.diff.internal.parts;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Hides what differs only because an instance has a host and a port of its own. */
final class InstanceNames {

  private static final String INSTANCE = "instance";
  private static final Pattern HASH = Pattern.compile("\\p{XDigit}{16,}");

  private final String authority;
  private final int colon;
  private final @Nullable Pattern inText;

  /** {@code authority} is empty if it is not known. */
  InstanceNames(String authority) {
    this.authority = authority;
    colon = authority.endsWith("]") ? -1 : authority.lastIndexOf(':');
    // A host without a port may be any word, so it counts only in a URL.
    inText =
        authority.isEmpty()
            ? null
            : Pattern.compile(
                colon > 0
                    ? Pattern.quote(authority.substring(0, colon))
                        + "(?::|%(?:25)?3[Aa]|&#x3[Aa];|&#58;)"
                        + Pattern.quote(authority.substring(colon + 1))
                        + "(?!\\d)"
                    : "(?<=//|\\\\/|%2[Ff])" + Pattern.quote(authority) + "(?![\\w-]|\\.\\w|:\\d)");
  }

  String hide(String text) {
    return inText == null || !text.contains(colon > 0 ? authority.substring(0, colon) : authority)
        ? text
        : inText.matcher(text).replaceAll(INSTANCE);
  }

  /** Some applications put their host, their port or a hash of their URL into a cookie's name. */
  String hideInCookieName(String name) {
    String neutral = name;
    if (colon > 0) {
      String host = Pattern.quote(authority.substring(0, colon)).replace(".", "\\E\\W\\Q");
      neutral =
          name.replaceAll(
                  "(?<!\\d)" + Pattern.quote(authority.substring(colon + 1)) + "(?!\\d)", "{port}")
              .replaceAll(host, "{host}");
    }
    return HASH.matcher(neutral).replaceAll("{hash}");
  }
}
