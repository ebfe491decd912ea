package dev.hrrs.replayer.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.rules.PathTemplates;
import java.util.Locale;
import java.util.Set;

/** Names requests for people: by method and route, with all static files as one. */
public final class RouteNames {
  public static final String STATIC_FILES = "static files";

  private static final Set<String> EXTENSIONS =
      Set.of(
          "css js mjs map png jpg jpeg gif svg ico webp avif woff woff2 ttf otf eot"
              .split(" ", -1));

  private RouteNames() {}

  public static String label(HttpRequestRecord record) {
    if (isStaticFile(record)) {
      return STATIC_FILES;
    }
    String group = record.group();
    if (record.kind() == RecordKind.POSTGRESQL) {
      return group.isEmpty() ? record.method() : group;
    }
    boolean ownGroup = !group.isEmpty() && !isDefaultGroup(group, record.uri());
    return record.method()
        + " "
        + (ownGroup ? PathTemplates.ofGroup(group) : template(record.uri()));
  }

  private static boolean isDefaultGroup(String group, String target) {
    int from = target.startsWith("/") ? 1 : 0;
    int query = target.indexOf('?');
    boolean same = group.length() == (query < 0 ? target.length() : query) - from;
    for (int i = 0; same && i < group.length(); i++) {
      char c = target.charAt(from + i);
      same = group.charAt(i) == (c == '/' ? '.' : c);
    }
    return same;
  }

  /** The path without its ids, and without what may be a token. */
  public static String template(String target) {
    String path = PathTemplates.of(target);
    StringBuilder out = null;
    for (int start = 0, end; start <= path.length(); start = end + 1) {
      end = path.indexOf('/', start);
      end = end < 0 ? path.length() : end;
      String segment = path.substring(start, end);
      segment = segment.indexOf(';') < 0 ? segment : segment.substring(0, segment.indexOf(';'));
      boolean secret = mayBeSecret(segment);
      if (out != null) {
        out.append('/').append(secret ? "{id}" : segment);
      } else if (secret || segment.length() < end - start) {
        out = new StringBuilder().append(path, 0, start).append(secret ? "{id}" : segment);
      }
    }
    return out == null ? path : out.toString();
  }

  private static boolean mayBeSecret(String segment) {
    return ValueShapes.isRandom(segment)
        || segment.indexOf('@') > 0
        || segment.contains("%40")
        || (segment.length() >= 20 && segment.chars().allMatch(Character::isLowerCase));
  }

  /** A script that a page asks for with XMLHttpRequest was made for that caller. */
  public static boolean isStaticFile(HttpRequestRecord record) {
    if (!record.method().equals("GET") || record.headers().first("X-Requested-With") != null) {
      return false;
    }
    String path = HttpSyntax.path(record.uri());
    int dot = path.lastIndexOf('.');
    if (dot >= 0 && EXTENSIONS.contains(path.substring(dot + 1).toLowerCase(Locale.ROOT))) {
      return true;
    }
    RecordedResponse response = record.response();
    String type = response == null ? null : response.headers().first("Content-Type");
    return type != null && (type.startsWith("font/") || type.startsWith("text/css"));
  }
}
