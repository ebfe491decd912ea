package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.streams.spi.LruMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tells which session a record belongs to: by the user's key, or by the values that it carries. */
final class SessionFinder {
  private static final long MAX_NAMED = Runtime.getRuntime().maxMemory() / 16 / 400;

  private final SessionSettings settings;
  private final SessionPlacement places;
  private final Map<String, Session> named = new LruMap<>(MAX_NAMED);
  private boolean keyWasFound;
  private long count;

  SessionFinder(SessionSettings settings, SessionPlacement places) {
    this.settings = settings;
    this.places = places;
  }

  /** A record that belongs to none starts one if its response issues something to its caller. */
  @Nullable Session find(
      HttpRequestRecord record, ValueUseFinder carried, List<ShownValue> offers) {
    boolean issues = false;
    boolean getsCookie = false;
    for (ShownValue offer : offers) {
      boolean bonds = offer.bond() != ValueBinding.Bond.NONE;
      issues |= bonds;
      getsCookie |= bonds && offer.cookie != null;
    }
    Session linked = carried.likeliestSession(getsCookie);
    SessionKey key = settings.key();
    String name = key == null ? null : key.of(record);
    if (key == null || name == null) {
      return linked == null && issues ? start(record, carried) : linked;
    }
    keyWasFound = true;
    Session session = named.get(name);
    if (session == null) {
      // A renewed cookie, or the token of a login, goes on with the session that it came from.
      String earlier = key.sentBy(record);
      session = earlier == null ? null : named.get(earlier);
      if (session == null) {
        session =
            linked != null && (!linked.named || carried.wasIssued(name))
                ? linked
                : start(record, carried);
      }
      session.named = true;
      named.put(name, session);
    }
    return session;
  }

  /** That of its upgrade, or else one of its own. */
  Session ofSocket(
      RecordedConnection socket,
      HttpRequestRecord record,
      ValueUseFinder carried,
      List<ShownValue> offers) {
    Session session = socket.session != null ? socket.session : find(record, carried, offers);
    socket.session = session != null ? session : start(record, carried);
    socket.place = socket.session.place;
    return socket.session;
  }

  private Session start(HttpRequestRecord record, ValueUseFinder carried) {
    int place = placeFor(record, carried);
    count += places.target(place) == RecordDependencies.ELSEWHERE ? 0 : settings.copies();
    return new Session(place);
  }

  int placeFor(HttpRequestRecord record, ValueUseFinder carried) {
    int issuer = places.areSeveral() ? carried.issuingPlace() : 0;
    return issuer < 0 ? places.of(record) : issuer;
  }

  boolean isKeyAbsent() {
    return settings.key() != null && !keyWasFound;
  }

  long count() {
    return count;
  }

  void clear() {
    named.clear();
  }
}
