package dev.hrrs.diff.internal;

import dev.hrrs.api.Header;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.diff.Node;
import dev.hrrs.rules.BodyLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns HTTP responses into trees, and compares them part by part. */
@SuppressWarnings("UnnecessaryLambda") // Trees are equal only if their steps are the same object.
final class Responses {
  /** How a response was carried, and not what it says. */
  private static final Set<String> CARRIAGE =
      Set.of(
          "date",
          "connection",
          "keep-alive",
          "transfer-encoding",
          "content-length",
          "content-encoding",
          "trailer");

  private static final Pattern HASH = Pattern.compile("\\p{XDigit}{16,}");
  private static final UnaryOperator<String> HEADER_STEP = name -> "." + name;

  /** {@code body} is null where only part of it is known. */
  record Answer(Node status, Node headers, @Nullable Node body) {}

  private final Bodies bodies;

  Responses(BodyLimits limits) {
    bodies = new Bodies(limits);
  }

  /** {@code authority} is the instance's own, which it may put into links. */
  Answer read(RecordedResponse response, @Nullable String authority) {
    UnaryOperator<String> neutral =
        text ->
            authority == null || authority.isEmpty()
                ? text
                : text.replace("//" + authority, "//instance");
    Map<String, Node> headers = new TreeMap<>();
    for (Header header :
        Stream.concat(response.headers().asList().stream(), response.trailers().asList().stream())
            .toList()) {
      String name = header.name().toLowerCase(Locale.ROOT);
      String value = neutral.apply(header.value());
      if (name.equals("set-cookie")) {
        String[] parts = value.split(";", -1);
        String cookie = name + "." + cookieName(parts[0].split("=", 2)[0].strip(), authority);
        for (int i = 0; i < parts.length; i++) {
          add(
              headers,
              i == 0
                  ? cookie
                  : cookie + "." + parts[i].split("=", 2)[0].strip().toLowerCase(Locale.ROOT),
              parts[i].substring(parts[i].indexOf('=') + 1).strip());
        }
      } else if (!CARRIAGE.contains(name)) {
        add(headers, name, value);
      }
    }
    return new Answer(
        new Node.Leaf("status", Integer.toString(response.status())),
        new Node.Fields("headers", headers, HEADER_STEP),
        response.payload().isComplete()
            ? bodies.read(response.headers(), response.payload(), neutral)
            : null);
  }

  /** Some applications put their host, their port or a hash of their URL into a cookie's name. */
  private static String cookieName(String name, @Nullable String authority) {
    String neutral = name;
    int colon = authority == null ? -1 : authority.lastIndexOf(':');
    if (authority != null && colon > 0) {
      String host = Pattern.quote(authority.substring(0, colon)).replace(".", "\\E\\W\\Q");
      neutral =
          name.replaceAll(
                  "(?<!\\d)" + Pattern.quote(authority.substring(colon + 1)) + "(?!\\d)", "{port}")
              .replaceAll(host, "{host}");
    }
    return HASH.matcher(neutral).replaceAll("{hash}");
  }

  private static void add(Map<String, Node> headers, String name, String value) {
    headers.merge(
        name,
        new Node.Leaf("text", value),
        (first, next) -> new Node.Leaf("text", ((Node.Leaf) first).value() + ", " + value));
  }

  /** Another status comes with another everything, which would bury the one thing worth knowing. */
  static List<Difference> compare(Answer before, Answer after) {
    List<Difference> differences = new ArrayList<>();
    Trees.compare("status", before.status(), after.status(), differences::add);
    if (differences.isEmpty()) {
      Trees.compare("headers", before.headers(), after.headers(), differences::add);
      Node body = before.body();
      if (body != null && after.body() != null) {
        Trees.compare(
            body.type().equals(after.body().type()) ? Bodies.root(body) : "body",
            body,
            after.body(),
            differences::add);
      }
    }
    return differences;
  }

  /** Whether it is in a cookie or a token, which every instance issues for itself. */
  static boolean isIssued(Difference difference) {
    List<Object> steps = difference.steps();
    return (difference.path().matches("headers\\.set-cookie\\..*")
            && !difference.path().matches(".*\\.(path|domain|samesite|max-age|secure|httponly)"))
        || (difference.before() != null && difference.before().type().equals(Bodies.TOKEN))
        || (!difference.path().startsWith("/")
            && !steps.isEmpty()
            && steps.get(steps.size() - 1) instanceof String name
            && FieldName.of(name).token());
  }
}
