package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.FieldName;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.internal.HttpSyntax;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.rules.internal.values.Spot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A value and what it is. A long, random one is itself wherever it stands. A short one such as 107
 * is the same only where the same kind of thing is meant, such as an order.
 */
record ValueKey(String kind, String value) {
  static final String ANYTHING = "*";
  static final String TOKEN = "#token";
  static final int SHORTEST_RANDOM = 8;
  private static final int LONGEST = 64 << 10;

  /** Names that hold what a response is about, and say nothing of it. */
  private static final Set<String> WRAPPERS =
      nouns(
          "data result content record entry node edge value payload body response list row"
              + " embedded");

  private static final Set<String> VERBS =
      nouns(
          "create new add save submit place edit update delete view show details search list api");
  private static final Set<String> NAMELESS = Set.of("id", "_id", "ids");
  private static final List<String> PLUMBING =
      List.of("Host", "User-Agent", "Accept", "Content-", "Connection", "Origin", "Sec-");

  /**
   * What a request's path is about.
   *
   * @param lists whether it may return a list of those things
   */
  record Resource(String noun, boolean lists) {
    static Resource of(HttpRequestRecord record) {
      String path = HttpSyntax.path(HttpSyntax.originForm(record.uri()));
      boolean lists = record.method().equals("GET");
      for (int end = path.length(), start; end > 0; end = start - 1) {
        start = path.lastIndexOf('/', end - 1) + 1;
        String segment = PathTemplates.withoutExtension(path.substring(start, end));
        if (PathTemplates.isId(segment)) {
          lists = false;
          continue;
        }
        String noun = FieldName.of(segment).noun();
        if (!noun.isEmpty() && !VERBS.contains(noun)) {
          return new Resource(noun, lists);
        }
      }
      return new Resource("", lists);
    }
  }

  private static Set<String> nouns(String words) {
    return Arrays.stream(words.split(" ", -1))
        .map(word -> FieldName.of(word).noun())
        .collect(Collectors.toUnmodifiableSet());
  }

  /** All that a request may mean by this value, the surest first. */
  static List<ValueKey> meanings(Spot spot, String value, Resource resource) {
    if (spot.place() == Spot.Place.NAME
        || value.length() > LONGEST
        || (spot.place() == Spot.Place.HEADER && isPlumbing(spot.name()))) {
      return List.of();
    }
    List<ValueKey> keys = new ArrayList<>(3);
    if (value.length() >= SHORTEST_RANDOM) {
      keys.add(new ValueKey(ANYTHING, value));
    }
    addKinds(spot, value, resource, keys);
    return keys;
  }

  private static boolean isPlumbing(String header) {
    for (String start : PLUMBING) {
      if (header.regionMatches(true, 0, start, 0, start.length())) {
        return true;
      }
    }
    return false;
  }

  static void addKinds(Spot spot, String value, Resource resource, List<ValueKey> keys) {
    FieldName name = FieldName.of(spot.name());
    if (name.token()) {
      keys.add(new ValueKey(TOKEN, value));
    } else if (spot.place() == Spot.Place.COOKIE) {
      keys.add(new ValueKey("cookie " + spot.name(), value));
    } else if (spot.place() == Spot.Place.HEADER
        && (spot.name().equalsIgnoreCase("ETag")
            || spot.name().equalsIgnoreCase("If-Match")
            || spot.name().equalsIgnoreCase("If-None-Match"))) {
      keys.add(new ValueKey("etag " + resource.noun(), value));
    } else if (!name.noun().isEmpty()) {
      keys.add(new ValueKey(name.noun(), value));
    } else if (name.id()) {
      String owner = owner(spot, resource);
      boolean primary = NAMELESS.contains(spot.name().toLowerCase(Locale.ROOT));
      // An order's number 5 is not the order 5, while a code such as K7 can be nothing else.
      keys.add(
          new ValueKey(
              primary || !value.chars().allMatch(Character::isDigit)
                  ? owner
                  : owner + " " + spot.name(),
              value));
      if (owner.equals("item") && resource.lists()) {
        keys.add(new ValueKey(resource.noun(), value));
      }
      if (!primary && !spot.name().equals("number")) {
        keys.add(new ValueKey(spot.name(), value));
      }
    }
  }

  /** Whose id a bare {@code id} is. */
  private static String owner(Spot spot, Resource resource) {
    for (Spot outer = spot.parent();
        outer != null && outer.place() == Spot.Place.JSON;
        outer = outer.parent()) {
      String noun = FieldName.of(outer.name()).noun();
      if (!noun.isEmpty() && !WRAPPERS.contains(noun)) {
        return noun;
      }
    }
    return resource.noun();
  }
}
