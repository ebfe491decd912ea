package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.coding.Escaping;

import dev.hrrs.api.RecordedResponse;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.internal.values.Spot;
import dev.hrrs.rules.internal.values.ValueEditor;
import dev.hrrs.rules.internal.values.ValueWalker;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds in a live response what stands where the recorded one had its offers. */
final class Learner implements ValueEditor {
  private final Set<String> names = new HashSet<>();
  private final Locators locators = new Locators();
  private final Map<String, String> byLocator = new HashMap<>();
  private final Set<List<String>> listed = new HashSet<>();

  private Learner() {}

  /** The target may renew a cookie where production did not. */
  static void followCookies(Links links, RecordedResponse live, int run) {
    if (links.cookies().isEmpty() || live.headers().first("Set-Cookie") == null) {
      return;
    }
    new ValueWalker(
            (spot, value) -> {
              Issued renewed =
                  spot.place() == Spot.Place.COOKIE ? links.cookies().get(spot.name()) : null;
              if (renewed != null
                  && links.lessons().stream()
                      .noneMatch(lesson -> renewed.equals(lesson.replaces()))) {
                renewed.live.set(run, value);
              }
              return value;
            },
            BodyLimits.DEFAULTS)
        .headers(live.headers());
  }

  static void learn(
      List<Links.Lesson> lessons, RecordedResponse recorded, RecordedResponse live, int run) {
    boolean sameBody = recorded.payload().equals(live.payload());
    Learner learner = new Learner();
    lessons.forEach(
        lesson -> learner.names.add(lesson.offer().spot().name().toLowerCase(Locale.ROOT)));
    OfferFinder.walk(live, learner, !sameBody);
    // The id in an error's body is not the id of what was to be created.
    boolean sameOutcome = (recorded.status() < 400) == (live.status() < 400);
    for (Links.Lesson lesson : lessons) {
      Offer offer = lesson.offer();
      String value = sameBody && isInBody(offer) ? offer.value() : learner.counterpart(offer);
      value = value == null && lesson.replaces() != null ? lesson.replaces().live.get(run) : value;
      if (value != null
          && (sameOutcome || offer.spot().place() == Spot.Place.COOKIE)
          && (offer.fresh() || lesson.issued().live.get(run) == null)) {
        lesson.issued().live.set(run, value);
      }
    }
  }

  static boolean isInBody(Offer offer) {
    Spot.Place place = offer.spot().outermost().place();
    return place != Spot.Place.HEADER && place != Spot.Place.COOKIE;
  }

  private @Nullable String counterpart(Offer offer) {
    // A list may come in another order, and an item that the target has too keeps its id.
    if (offer.spot().isInArray() && listed.contains(List.of(offer.spot().name(), offer.value()))) {
      return offer.value();
    }
    String value = byLocator.get(offer.locator());
    return value == null
        ? null
        : offer.decoded() ? Escaping.PERCENT.decode(value) : Carried.stem(offer.spot(), value);
  }

  @Override
  public boolean takesWhole(Spot spot, String value) {
    return OfferFinder.isWhole(spot);
  }

  @Override
  public String edit(Spot spot, String value) {
    if (spot.place() != Spot.Place.NAME && names.contains(spot.name().toLowerCase(Locale.ROOT))) {
      byLocator.put(locators.next(spot), value);
      if (spot.isInArray()) {
        listed.add(List.of(spot.name(), value));
      }
    }
    return value;
  }
}
