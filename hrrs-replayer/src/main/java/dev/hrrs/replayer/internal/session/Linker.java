package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.rules.internal.values.Spot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the recording in order, and works out each record's session and the values that it takes
 * and gives.
 */
final class Linker {
  private static final long MAX_NAMED_SESSIONS = Runtime.getRuntime().maxMemory() / 16 / 400;

  /**
   * A browser's requests overlap, and putting them in a row would make up latency. With no schedule
   * only long polls may.
   */
  private static final Duration SLOW_ON_SCHEDULE = Duration.ofMillis(20);

  private static final Duration SLOW = Duration.ofSeconds(1);

  private final SessionSettings settings;
  private final Places places;
  private final int runs;
  private final IssuedValues values;
  private final Map<String, Session> named =
      new LinkedHashMap<>(16, 0.75f, true) {
        @Override
        protected boolean removeEldestEntry(Map.Entry<String, Session> eldest) {
          return size() > MAX_NAMED_SESSIONS;
        }
      };
  private boolean keyWasFound;

  private long sessions;
  private long unissued;

  /** {@code targets} is how many the load is split between. */
  Linker(SessionSettings settings, int targets, int runs) {
    this.settings = settings;
    this.places = new Places(settings, targets);
    this.runs = runs;
    this.values = new IssuedValues(runs);
  }

  Links link(HttpRequestRecord record) {
    RecordedResponse response = settings.correlate() ? record.response() : null;
    if (response == null && values.isEmpty() && settings.key() == null) {
      return Links.none(places.target(places.of(record)));
    }
    ValueKey.Resource resource = ValueKey.Resource.of(record);
    List<Offer> offers = response == null ? List.of() : OfferFinder.in(record, response, resource);
    Carried carried = new Carried(record, resource, !offers.isEmpty() || !values.isEmpty());
    List<Offer> issues = new ArrayList<>(offers);
    issues.removeIf(
        offer ->
            offer.spot().place() != Spot.Place.COOKIE
                && offer.bond() != Issued.Bond.FIRM
                && carried.has(offer));
    Session session = sessionOf(record, carried, issues);
    Map<ValueKey, Issued> uses = carried.issuedTo(session, values);
    int place = session == null ? placeFor(record, carried) : session.place;
    int target = places.target(place);
    unissued +=
        response != null && target != Links.ELSEWHERE && carried.hasUnissuedToken(uses) ? 1 : 0;
    Step step = new Step();
    List<Step> before = new ArrayList<>(2);
    uses.values().forEach(issued -> before.add(issued.step));
    if (session != null) {
      session.append(record, settings.scheduled() ? SLOW_ON_SCHEDULE : SLOW, step, before);
    }
    List<Links.Lesson> lessons = new ArrayList<>(issues.size());
    issues.forEach(
        offer ->
            register(
                offer,
                session,
                step,
                place,
                carried.cookies(uses).get(offer.spot().name()),
                lessons));
    return new Links(
        target,
        session == null && lessons.isEmpty() ? null : step,
        before,
        resource,
        uses,
        lessons,
        session == null || response == null ? Map.of() : carried.cookies(uses));
  }

  private @Nullable Session sessionOf(
      HttpRequestRecord record, Carried carried, List<Offer> issues) {
    Session linked = carried.likeliestSession(values);
    SessionKey key = settings.key();
    String name = key == null ? null : key.of(record);
    if (key == null || name == null) {
      for (int i = 0; linked == null && i < issues.size(); i++) {
        linked = issues.get(i).bond() == Issued.Bond.NONE ? null : newSession(record, carried);
      }
      return linked;
    }
    keyWasFound = true;
    Session session = named.get(name);
    if (session == null) {
      // A cookie that is renewed, or a token that a login issued, goes on with the session that it
      // came from.
      String earlier = key.sentBy(record);
      session = earlier == null ? null : named.get(earlier);
      session =
          session != null
              ? session
              : linked != null && (!linked.named || carried.wasIssued(name, values))
                  ? linked
                  : newSession(record, carried);
      session.named = true;
      named.put(name, session);
    }
    return session;
  }

  private Session newSession(HttpRequestRecord record, Carried carried) {
    int place = placeFor(record, carried);
    sessions += places.target(place) == Links.ELSEWHERE ? 0 : settings.copies();
    return new Session(place);
  }

  private int placeFor(HttpRequestRecord record, Carried carried) {
    int issuer =
        !places.areSeveral()
            ? 0
            : carried.issuedTo(null, values).values().stream()
                .mapToInt(issued -> issued.place)
                .max()
                .orElse(-1);
    return issuer < 0 ? places.of(record) : issuer;
  }

  private void register(
      Offer offer,
      @Nullable Session session,
      Step step,
      int place,
      @Nullable Issued replaced,
      List<Links.Lesson> lessons) {
    Issued known = values.find(session, offer.keys().get(0));
    if (known != null && session != null && session.equals(known.session)) {
      lessons.add(new Links.Lesson(offer, known, null));
    } else if (known == null || session != null || offer.fresh()) {
      // What was issued to two callers, such as a load balancer's cookie, says less about who is
      // calling.
      Issued.Bond bond =
          known == null
              ? offer.bond()
              : offer.bond() == Issued.Bond.FIRM ? Issued.Bond.LOOSE : Issued.Bond.NONE;
      Issued issued =
          new Issued(
              session,
              step,
              known == null
                      && !offer.spot().isInArray()
                      && offer.keys().get(0).kind().equals(ValueKey.ANYTHING)
                  ? place
                  : -1,
              bond,
              runs);
      issued.isCookie = offer.spot().place() == Spot.Place.COOKIE && !offer.decoded();
      offer.keys().forEach(key -> values.add(key, issued, offer.fresh()));
      lessons.add(
          new Links.Lesson(
              offer,
              issued,
              offer.spot().place() == Spot.Place.COOKIE && !offer.decoded() ? replaced : null));
    }
  }

  boolean isKeyAbsent() {
    return settings.key() != null && !keyWasFound;
  }

  void startAfresh() {
    values.clear();
    named.clear();
  }

  Correlation counts() {
    return new Correlation(sessions, 0, 0, unissued, values.forgotten());
  }
}
