package dev.hrrs.replayer.internal.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.EventStreams;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.internal.send.HostRewrite;
import dev.hrrs.replayer.spi.RouteNames;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the recording in order, and works out each record's session, the values that it takes and
 * gives, and the records that it must wait for.
 */
final class DependencyPlanner {
  private final SessionSettings settings;
  private final SessionPlacement places;
  private final BindingIndex index;
  private final LearningPlanner planner;
  private final SessionFinder sessions;
  private final CookieJarAssigner browsers;
  private final GivenFields givenFields;
  private final RepeatedReads repeatedReads = new RepeatedReads();
  private final TypedTexts typedTexts = new TypedTexts();
  private final BloomFilter carriedUnshown = new BloomFilter();
  private final ReasonCounts unread = new ReasonCounts();
  private long sequence;
  private long unissued;

  /** {@code targets} is how many the load is split between. */
  DependencyPlanner(SessionSettings settings, int targets, int runs) {
    this.settings = settings;
    places = new SessionPlacement(settings, targets);
    index = new BindingIndex(runs);
    planner = new LearningPlanner(index, runs, settings.extractions());
    sessions = new SessionFinder(settings, places);
    browsers = new CookieJarAssigner(runs, settings.scheduled());
    givenFields = new GivenFields(settings.fields(), settings.accounts(), settings.copies());
  }

  SessionPlacement places() {
    return places;
  }

  /** {@code socket} is given for a WebSocket's upgrade and messages, which have one session. */
  RecordDependencies link(HttpRequestRecord record, @Nullable RecordedConnection socket)
      throws IOException {
    RecordedResponse response = settings.correlate() ? record.response() : null;
    if (response == null
        && socket == null
        && index.isEmpty()
        && settings.key() == null
        && givenFields.isEmpty()) {
      RecordDependencies links = new RecordDependencies(places.target(places.of(record)));
      if (settings.correlate()) {
        browsers.link(record, links, true);
      }
      return links;
    }
    ExchangeReading reading =
        response == null
            ? ExchangeReading.of(record, null, false, typedTexts)
            : repeatedReads.read(
                record, response, issuesValuesInBody(record, response), typedTexts);
    RecordedRequest request = reading.request();
    MessageTree shown = reading.shown();
    ValueUseFinder finder = new ValueUseFinder(index, request);
    StepCompletion step = new StepCompletion(record);
    List<ShownValue> offers = new ArrayList<>(reading.offers());
    if (response != null && shown != null) {
      offers.addAll(planner.extract(shown));
      if (shown.unread() != null) {
        offers.stream()
            .filter(offer -> offer.isId() && offer.inRow)
            .forEach(offer -> index.listWasCut(offer.meaning()));
      }
      if (shown.unread() != null) {
        unread.add(requireNonNull(shown.unread()));
      } else if (response.payload().state() == Payload.State.REMOVED
          && !RouteNames.isStaticFile(record)
          && BodyKind.of(response.headers().first("Content-Type")) != BodyKind.OPAQUE) {
        unread.add("removed");
      }
      offers.forEach(
          offer ->
              offer.knownBefore =
                  offer.issued
                      && carriedUnshown.contains(offer.meaning().noun() + ' ' + offer.text()));
    }

    Session session =
        socket == null
            ? sessions.find(record, finder, offers)
            : sessions.ofSocket(socket, record, finder, offers);
    int place = session == null ? sessions.placeFor(record, finder) : session.place;
    RecordDependencies links = new RecordDependencies(places.target(place));
    links.step = step;
    links.session = session;
    links.visit = session;
    links.hasUnissuedToken = finder.hasUnissuedToken();
    unissued +=
        response != null && links.target() != RecordDependencies.ELSEWHERE && links.hasUnissuedToken
            ? 1
            : 0;
    if (session != null) {
      session.append(record, settings.scheduled(), step, links.before);
    }
    if (settings.correlate() && record.kind() == RecordKind.HTTP) {
      browsers.link(record, links, links.hasUnissuedToken);
    }
    linkRequest(request, finder.uses(session, place), offers, links, step);
    if (response != null && shown != null) {
      if (RecordedRequest.isWrite(record) && response.status() < 400) {
        noteWrite(request, offers, links, step);
      }
      Map<String, TypedTexts.Typed> typed = typedTexts.shownBy(shown);
      ValueBinding.Origin origin =
          new ValueBinding.Origin(session, step, reading.label(), place, ++sequence, false);
      links.lessons =
          new LearningPlan(step, null, planner.plan(offers, typed, origin, links.before), typed);
      if (EventStreams.isEventStream(response.headers().first("Content-Type"))) {
        links.events = planEvents(request, response, origin);
      }
    }
    links.before.remove(step);
    return links;
  }

  /** A push is read as a response to what the client sent last. */
  void linkPush(HttpRequestRecord push, RecordedConnection socket, RecordDependencies links) {
    ExchangeReading reading =
        ExchangeReading.of(socket.lastSent, push.response(), true, typedTexts);
    List<ShownValue> offers = new ArrayList<>(reading.offers());
    offers.addAll(planner.extract(requireNonNull(reading.shown())));
    // Nothing needs to wait for a push to have what an earlier answer has shown.

    offers.removeIf(offer -> index.find(socket.session, offer.key) != null);
    StepCompletion step = requireNonNull(links.step);
    ValueBinding.Origin origin =
        new ValueBinding.Origin(
            socket.session, step, RouteNames.label(push), socket.place, ++sequence, false);
    links.lessons =
        new LearningPlan(
            step, null, planner.plan(offers, Map.of(), origin, new ArrayList<>()), Map.of());
  }

  /** Scripts, style sheets and the like are large, and the same for everyone. */
  private boolean issuesValuesInBody(HttpRequestRecord record, RecordedResponse response) {
    return !EventStreams.isEventStream(response.headers().first("Content-Type"))
        && (!RouteNames.isStaticFile(record) || !settings.extractions().isEmpty());
  }

  private void linkRequest(
      RecordedRequest request,
      List<ValueUse> found,
      List<ShownValue> shown,
      RecordDependencies links,
      StepCompletion step)
      throws IOException {
    links.given = givenFields.plan(request, links.visit);
    List<ValueUse> uses = new ArrayList<>(found);
    if (links.session != null) {
      uses.addAll(new ResponseEvidence(index, links.session, shown).moreUses(request, uses));
    }
    uses.addAll(planner.usesInsideText(request, links.session, uses));
    links.changesSomething = request.changesSomething();
    uses.removeIf(use -> links.given.covers(use.node()));
    uses.sort(Comparator.comparingInt(use -> use.node().index()));
    links.uses = uses;
    links.doubts =
        links.changesSomething ? DoubtfulIds.find(request, uses, index, links.session) : List.of();
    noteUnshownIds(request, uses);
    links.ownOrigins = settings.correlate() ? ownOrigins(request) : List.of();
    if (!uses.isEmpty() || !links.ownOrigins.isEmpty() || !links.given.isEmpty()) {
      links.tree = request.tree();
    }
    for (ValueUse use : uses) {
      for (ValueBinding binding :
          ValueUse.isInReferer(use.node()) ? List.<ValueBinding>of() : use.bindings()) {
        (binding.origin.event() ? links.awaitedEvents : links.before).add(binding.origin.step());
        if (binding.access != null) {
          binding.access.add(step, links.changesSomething, links.before);
        }
      }
    }
  }

  /**
   * Such as that of an OAuth {@code redirect_uri}, which a page's script takes from its location.
   */
  private static List<ContentNode> ownOrigins(RecordedRequest request) {
    List<ContentNode> origins = new ArrayList<>(0);
    for (ContentNode node : request.tree().nodes()) {
      if (node.kind() == ContentNode.Kind.ORIGIN
          && requireNonNull(node.parent()).kind() == ContentNode.Kind.PARAMETER
          && HostRewrite.namesRecordedHost(node.text(), request.record().headers())) {
        origins.add(node);
      }
    }
    return origins;
  }

  /** {@code uses} are in the order of their nodes, as the request's values are. */
  private void noteUnshownIds(RecordedRequest request, List<ValueUse> uses) {
    int next = 0;
    for (RecordedRequest.Value value : request.values()) {
      while (next < uses.size() && uses.get(next).node().index() < value.node().index()) {
        next++;
      }
      boolean shown = next < uses.size() && uses.get(next).node().equals(value.node());
      if (value.meaning().role() == ValueMeaning.Role.ID && !shown) {
        carriedUnshown.add(value.meaning().noun() + ' ' + value.text());
      }
    }
  }

  private void noteWrite(
      RecordedRequest request,
      List<ShownValue> offers,
      RecordDependencies links,
      StepCompletion step) {
    RecordedWrite write = new RecordedWrite(step, links.session, request.resource().noun().noun());
    links.write = write;
    typedTexts.add(request, links.uses, write);
    // It went to a collection, and its answer names no row of that.
    boolean creates =
        request.resource().id().isEmpty()
            && request.record().method().equals("POST")
            && offers.stream()
                .noneMatch(offer -> offer.isId() && offer.meaning().noun().equals(write.noun))
            && links.uses.stream()
                .noneMatch(
                    use ->
                        use.bindings().stream()
                            .anyMatch(binding -> binding.meaning().noun().equals(write.noun)));
    if (links.session != null) {
      links.session.unseenCreation = creates && !write.noun.isEmpty() ? write : null;
    }
  }

  private List<LearningPlan> planEvents(
      RecordedRequest request, RecordedResponse response, ValueBinding.Origin stream) {
    String text =
        new String(
            ContentCodings.decodeStart(response.headers(), response.payload(), Integer.MAX_VALUE),
            UTF_8);
    List<LearningPlan> events = new ArrayList<>();
    int start = 0;
    for (int end : EventStreams.ends(text)) {
      String event = text.substring(start, end);
      MessageTree tree = LearningPlan.readEvent(event);
      List<ShownValue> offers = ShownValueFinder.in(tree, response.status(), request, List.of());
      offers.addAll(planner.extract(tree));
      // What a response has shown needs no event.
      offers.removeIf(offer -> index.find(stream.session(), offer.key) != null);
      if (!offers.isEmpty()) {
        StepCompletion step = new StepCompletion(request.record());
        ValueBinding.Origin origin =
            new ValueBinding.Origin(
                stream.session(), step, stream.request(), stream.place(), stream.sequence(), true);
        events.add(
            new LearningPlan(
                step, event, planner.plan(offers, Map.of(), origin, new ArrayList<>()), Map.of()));
      }
      start = end;
    }
    return events;
  }

  void startAfresh() {
    index.clear();
    planner.clear();
    sessions.clear();
    browsers.clear();
    typedTexts.clear();
    carriedUnshown.clear();
  }

  /** What could not be read, and the options that had no effect. */
  List<String> warnings() {
    List<String> warnings = new ArrayList<>(givenFields.warnings());
    Map<String, Long> reasons = unread.snapshot();
    if (!reasons.isEmpty()) {
      warnings.add(
          "some recorded responses could not be read whole ("
              + ReasonCounts.describe(reasons)
              + "), so values from the rest of them went as recorded");
    }
    if (sessions.isKeyAbsent()) {
      warnings.add("no record has the session key");
    }
    planner
        .unmatchedExtractions()
        .forEach(
            rule ->
                warnings.add(
                    "no recorded response has a match for the extraction "
                        + Text.quote(rule.name())));
    return warnings;
  }

  boolean hasSeenCookies() {
    return browsers.hasSeenCookies();
  }

  Correlation counts() {
    return new Correlation(sessions.count(), 0, 0, unissued, index.forgotten());
  }
}
