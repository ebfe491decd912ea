package dev.hrrs.rules.internal.redact;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.streams.spi.LruMap;
import java.net.URI;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * The inputs that recorded forms mark as passwords, and where they are sent. Any thread may use it.
 */
final class PasswordFields {
  private static final int MAX_FIELDS = 2000;
  private static final int LONGEST_NAME = 200;

  private record Field(String name, String route) {}

  private final Map<Field, Boolean> fields = Collections.synchronizedMap(new LruMap<>(MAX_FIELDS));
  private volatile boolean any;

  /** {@code action} is the form's, as it is written on that page. */
  void add(String name, String page, String action) {
    if (!name.isEmpty() && name.length() <= LONGEST_NAME) {
      for (String route : List.of(routeOf(page), routeOf(resolve(page, action)))) {
        fields.put(new Field(name, route), true);
        // The empty name stands for any.
        fields.put(new Field("", route), true);
      }
      any = true;
    }
  }

  private static String resolve(String page, String action) {
    String path = HttpSyntax.path(action);
    try {
      return path.isEmpty()
          ? page
          : URI.create("http://host" + HttpSyntax.path(HttpSyntax.originForm(page)))
              .resolve(path)
              .toString();
    } catch (IllegalArgumentException malformed) {
      return action;
    }
  }

  private static String routeOf(String url) {
    String route = PathTemplates.of(url).replaceFirst("[;#].*", "");
    return route.substring(0, Math.min(route.length(), LONGEST_NAME));
  }

  /**
   * The request's own route, and its page's for a script's call; none if neither has such a field.
   */
  List<String> routesOf(HttpRequestRecord request) {
    if (!any) {
      return List.of();
    }
    String page = request.headers().first("Referer");
    List<String> routes =
        page == null
            ? List.of(routeOf(request.uri()))
            : List.of(routeOf(request.uri()), routeOf(page));
    return routes.stream().anyMatch(route -> has("", route)) ? routes : List.of();
  }

  boolean has(String name, String route) {
    return fields.get(new Field(name, route)) != null;
  }
}
