package dev.hrrs.rules.internal.select;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.Escaping;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The parameters of a request target, with every other byte left alone. */
final class QueryParameters {
  private QueryParameters() {}

  private static List<String> pairs(String uri) {
    int start = uri.indexOf('?');
    return start < 0 || start == uri.length() - 1
        ? List.of()
        : List.of(uri.substring(start + 1).split("&", -1));
  }

  private static boolean isNamed(String pair, String name) {
    return Escaping.FORM.decode(pair.split("=", 2)[0]).equals(name);
  }

  /** The first value, not decoded, as GoReplay hashes it. */
  static @Nullable String raw(String uri, String name) {
    return pairs(uri).stream()
        .filter(pair -> isNamed(pair, name))
        .map(pair -> pair.contains("=") ? pair.substring(pair.indexOf('=') + 1) : "")
        .findFirst()
        .orElse(null);
  }

  /** Gives the name this one value, in the place of its first, or with null takes it out. */
  static String with(String uri, String name, @Nullable String value) {
    List<String> pairs = new ArrayList<>(pairs(uri));
    int first =
        IntStream.range(0, pairs.size())
            .filter(i -> isNamed(pairs.get(i), name))
            .findFirst()
            .orElse(pairs.size());
    if (!pairs.removeIf(pair -> isNamed(pair, name)) && value == null) {
      return uri;
    }
    if (value != null) {
      pairs.add(
          first,
          Escaping.FORM.encode(name) + "=" + Escaping.FORM.encode(Escaping.PERCENT.decode(value)));
    }
    return HttpSyntax.path(uri) + (pairs.isEmpty() ? "" : "?" + String.join("&", pairs));
  }
}
