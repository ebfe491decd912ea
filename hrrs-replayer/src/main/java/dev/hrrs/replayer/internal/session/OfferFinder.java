package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.tree.FieldName;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.rules.internal.values.Spot;
import dev.hrrs.rules.internal.values.ValueEditor;
import dev.hrrs.rules.internal.values.ValueWalker;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Picks out the cookies, tokens and ids of a recorded response. */
final class OfferFinder implements ValueEditor {
  /** A long list must not push the tokens of every session out of memory. */
  private static final int MAX_LISTED = 500;

  private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d([T ].*)?");
  private static final Set<String> TRACING =
      Set.of("request", "trac", "correlation", "span", "amznrequest", "amztrac", "amzntrac");

  private final ValueKey.Resource resource;
  private final boolean creates;
  private final @Nullable String createdAt;
  private final Locators locators = new Locators();
  private final List<Offer> offers = new ArrayList<>();

  private OfferFinder(
      HttpRequestRecord record, RecordedResponse response, ValueKey.Resource resource) {
    this.resource = resource;
    this.creates = !record.method().equals("GET") && !record.method().equals("HEAD");
    this.createdAt = response.status() == 201 ? response.headers().first("Location") : null;
  }

  static List<Offer> in(
      HttpRequestRecord record, RecordedResponse response, ValueKey.Resource resource) {
    OfferFinder finder = new OfferFinder(record, response, resource);
    walk(response, finder, true);
    return finder.offers;
  }

  /** Scripts, style sheets and the like are large, and issue nothing that can be found. */
  static void walk(RecordedResponse response, ValueEditor editor, boolean withBody) {
    ValueWalker walker = new ValueWalker(editor, BodyLimits.DEFAULTS);
    walker.headers(response.headers());
    String type = response.headers().first("Content-Type");
    if (withBody
        && response.payload().size() > 0
        && (type == null
            || !(type.contains("javascript") || type.contains("css") || type.contains("svg")))) {
      walker.bodyIfReadable(response.headers(), response.payload());
    }
  }

  static boolean isWhole(Spot spot) {
    return spot.place() == Spot.Place.HIDDEN || FieldName.of(spot.name()).token();
  }

  @Override
  public boolean takesWhole(Spot spot, String value) {
    return isWhole(spot);
  }

  @Override
  public String edit(Spot spot, String value) {
    if (spot.place() == Spot.Place.NAME || spot.place() == Spot.Place.TEXT) {
      return value;
    }
    FieldName name = FieldName.of(spot.name());
    boolean candidate = isCandidate(spot, name, value);
    // Spots that can be candidates for one value and not for another count as repeats all the same.
    boolean counted =
        candidate
            || spot.place() == Spot.Place.PATH
            || spot.place() == Spot.Place.QUERY
            || spot.place() == Spot.Place.FORM;
    String locator = counted ? locators.next(spot) : "";
    if (candidate && !hasSpace(value) && (offers.size() < MAX_LISTED || !spot.isInArray())) {
      offer(spot, name, locator, value, false);
      if (spot.place() == Spot.Place.COOKIE && value.indexOf('%') >= 0) {
        offer(spot, name, locator, Escaping.PERCENT.decode(value), true);
      }
    }
    return value;
  }

  private boolean isCandidate(Spot spot, FieldName name, String value) {
    return switch (spot.place()) {
      case COOKIE, HIDDEN -> true;
      case HEADER ->
          name.token()
              || spot.name().equalsIgnoreCase("ETag")
              || (name.id() && !TRACING.contains(name.noun()));
      case JSON ->
          name.token()
              || name.id()
              || (!name.noun().isEmpty() && name.noun().equals(resource.noun()))
              || looksRandom(value, 12);
      case PATH ->
          spot.outermost().place() != Spot.Place.MARKUP
              && (PathTemplates.isId(PathTemplates.withoutExtension(value))
                  || (createdAt != null && isInLocation(spot) && createdAt.endsWith("/" + value)));
      case QUERY, FORM ->
          name.token()
              || looksRandom(value, 12)
              || (name.id() && spot.outermost().place() != Spot.Place.MARKUP);
      case MARKUP -> name.token() && !spot.name().equals("nonce");
      case TEXT, NAME -> false;
    };
  }

  private static boolean isInLocation(Spot spot) {
    return spot.outermost().place() == Spot.Place.HEADER;
  }

  private void offer(Spot spot, FieldName name, String locator, String whole, boolean decoded) {
    String value = spot.place() == Spot.Place.PATH ? PathTemplates.withoutExtension(whole) : whole;
    boolean token = name.token() && spot.place() != Spot.Place.PATH;
    boolean random =
        token
            ? value.length() >= ValueKey.SHORTEST_RANDOM
            : looksRandom(value, ValueKey.SHORTEST_RANDOM)
                || (name.id() && value.length() >= 12 && !DATE.matcher(value).matches());
    List<ValueKey> keys = new ArrayList<>(2);
    if (random) {
      keys.add(new ValueKey(ValueKey.ANYTHING, value));
    } else {
      ValueKey.addKinds(spot, value, resource, keys);
    }
    boolean personal = spot.place() == Spot.Place.COOKIE || spot.place() == Spot.Place.HIDDEN;
    boolean listed = spot.isInArray();
    boolean fresh = (token && !listed) || personal || (creates && !listed);
    Issued.Bond bond =
        !fresh || (personal && !random && !token)
            ? Issued.Bond.NONE
            : token ? Issued.Bond.FIRM : Issued.Bond.LOOSE;
    if (!keys.isEmpty()) {
      offers.add(new Offer(spot, locator, value, keys, bond, fresh, decoded));
    }
  }

  private static boolean looksRandom(String value, int shortest) {
    if (value.length() < shortest) {
      return false;
    }
    boolean digit = false;
    boolean lower = false;
    boolean upper = false;
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      if (c <= ' ' || c == '@' || c > '~') {
        return false;
      }
      digit |= c >= '0' && c <= '9';
      lower |= c >= 'a' && c <= 'z';
      upper |= c >= 'A' && c <= 'Z';
    }
    return digit
        ? (lower || upper) && !(value.charAt(4) == '-' && DATE.matcher(value).matches())
        : lower && upper && value.length() >= 20;
  }

  private static boolean hasSpace(String value) {
    return value.indexOf(' ') >= 0 || value.indexOf('\n') >= 0;
  }
}
