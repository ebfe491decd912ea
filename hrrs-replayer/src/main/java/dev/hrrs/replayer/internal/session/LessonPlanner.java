package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.internal.RecentlyUsed;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.Node;
import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Registers what recorded responses show, and says what to learn from the live ones. */
final class LessonPlanner {
  private static final int MAX_RECENT_EXTRACTS = 32;
  private static final int MAX_RELATED = 16;

  private final BindingIndex index;
  private final int runs;
  private final List<Extraction> extractions;
  private final Set<Extraction> matched = new HashSet<>();
  private final Map<String, Binding> recentExtracts = new RecentlyUsed<>(MAX_RECENT_EXTRACTS);

  LessonPlanner(BindingIndex index, int runs, List<Extraction> extractions) {
    this.index = index;
    this.runs = runs;
    this.extractions = extractions;
  }

  /** What the user's rules find in a response. */
  List<Offer> extract(MessageTree response) {
    List<Offer> offers = new ArrayList<>();
    for (Extraction extraction : extractions) {
      List<String> values = extraction.valuesIn(response);
      for (int i = 0; i < values.size(); i++) {
        String text = values.get(i);
        Offer offer = new Offer(new Offer.Key(text, Meaning.named(extraction.name(), text), ""));
        offer.extraction = extraction;
        offer.match = i;
        offer.inBody = true;
        offer.personal = values.size() == 1;
        offer.distinctive = text.length() >= (ValueShapes.isNumber(text) ? 6 : 4);
        offers.add(offer);
        matched.add(extraction);
      }
    }
    return offers;
  }

  /** The places whose text holds a value that a rule of the user's has named. */
  List<Use> usesInsideText(RecordedRequest request, @Nullable Session session, List<Use> found) {
    if (extractions.isEmpty()) {
      return List.of();
    }
    Set<Node> used = found.stream().map(Use::node).collect(Collectors.toSet());
    List<Use> uses = new ArrayList<>();
    Map<String, Binding> recent = new HashMap<>(recentExtracts);
    recent.putAll(session == null ? Map.of() : session.recentExtracts());
    for (Binding binding : recent.values()) {
      String text = binding.key.text();
      int innermost = Integer.MAX_VALUE;
      for (int i = request.values().size() - 1; i >= 0; i--) {
        Node node = request.values().get(i).node();
        if (node.end() <= innermost && node.text().contains(text)) {
          innermost = node.index();
          if (!used.contains(node)) {
            uses.add(new Use(request.values().get(i), text, List.of(binding), Meaning.Role.OTHER));
          }
        }
      }
    }
    return uses;
  }

  static Map<String, Binding> newRecentExtracts() {
    return new RecentlyUsed<>(MAX_RECENT_EXTRACTS);
  }

  List<Extraction> unmatchedExtractions() {
    return extractions.stream().filter(extraction -> !matched.contains(extraction)).toList();
  }

  /** Adds to {@code before} the steps that must have finished for the target to show the same. */
  List<Lessons.Lesson> plan(
      List<Offer> offers,
      Map<String, TypedTexts.Typed> typed,
      Binding.Origin origin,
      Collection<Step> before) {
    Session session = origin.session();
    for (TypedTexts.Typed text : typed.values()) {
      if (text.latest().step.endedBefore(origin.step())) {
        before.add(text.latest().step);
      }
    }
    Write lastWrite = session == null ? null : session.unseenCreation;
    String newest = lastWrite == null ? null : newestUnseen(offers, lastWrite.noun);
    List<Lessons.Lesson> lessons = new ArrayList<>(offers.size());
    for (Offer offer : offers) {
      List<Binding> related = offer.isId() ? related(offer, session) : List.of();
      Binding binding = index.find(session, offer.key);
      Write creator =
          lastWrite != null
                  && offer.text().equals(newest)
                  && offer.meaning().noun().equals(lastWrite.noun)
              ? lastWrite
              : null;
      if (binding == null || isNew(offer, binding, session)) {
        binding = register(offer, origin);
        binding.access = accessOf(offer, related, creator != null, typed);
        if (binding.access != null && !origin.event()) {
          binding.access.add(origin.step(), offer.primary, before);
        }
      } else if (session != null) {
        index.put(session, binding);
      }
      if (offer.extraction != null && offer.distinctive) {
        recentExtracts.put(offer.text(), binding);
        if (session != null) {
          session.recentExtracts().put(offer.text(), binding);
        }
      }
      lessons.add(new Lessons.Lesson(offer, binding, offer.primary ? List.of() : related, creator));
    }
    if (session != null && newest != null) {
      session.unseenCreation = null;
    }
    if (!typed.isEmpty()) {
      // Among rows that show the same, the newest recorded one claims the newest live one.
      lessons.sort(
          Comparator.comparing(lesson -> lesson.offer().text(), Write.BY_NUMBER.reversed()));
    }
    return lessons;
  }

  private static boolean isNew(Offer offer, Binding known, @Nullable Session session) {
    return offer.primary
        || known.origin.event()
        || (offer.extraction != null && !known.extracted)
        || (session == null && known.origin.session() != null);
  }

  private @Nullable String newestUnseen(List<Offer> offers, String noun) {
    return offers.stream()
        .filter(offer -> offer.isId() && offer.meaning().noun().equals(noun))
        .filter(offer -> related(offer, null).isEmpty())
        .map(Offer::text)
        .max(Write.BY_NUMBER)
        .orElse(null);
  }

  private List<Binding> related(Offer offer, @Nullable Session session) {
    Set<Binding> related = new LinkedHashSet<>();
    if (session != null) {
      addRelated(offer, index.find(session, offer.text(), ""), true, related);
    }
    addRelated(offer, index.find(null, offer.text(), ""), false, related);
    return List.copyOf(related);
  }

  private static void addRelated(
      Offer offer, List<Binding> known, boolean own, Set<Binding> related) {
    int compared = 0;
    for (int i = known.size() - 1; i >= 0 && compared < MAX_RELATED; i--) {
      Binding other = known.get(i);
      if (other.meaning().noun().equals(offer.meaning().noun()) && (own || !other.contested)) {
        compared++;
        if (other.meaning().isSameThing(offer.meaning())) {
          related.add(other);
        }
      }
    }
  }

  private Binding register(Offer offer, Binding.Origin origin) {
    Binding binding = new Binding(offer, origin, runs);
    Binding earlier = index.find(null, offer.key);
    if (earlier != null && !Objects.equals(earlier.origin.session(), origin.session())) {
      // What two callers got, such as a load balancer's cookie, says less about who is calling.
      binding.bond = binding.bond == Binding.Bond.TOKEN ? Binding.Bond.LOOSE : Binding.Bond.NONE;
      binding.contested = earlier.isFresh() && binding.isFresh();
    }
    if (origin.session() != null) {
      index.put(origin.session(), binding);
    }
    if (earlier == null || binding.isFresh() || !earlier.isFresh()) {
      index.put(null, binding);
    }
    return binding;
  }

  /** Rows that were there before are used in any order, so that a popular one slows nothing. */
  private static @Nullable RowAccess accessOf(
      Offer offer, List<Binding> related, boolean created, Map<String, TypedTexts.Typed> typed) {
    if (!offer.isId()) {
      return null;
    }
    for (Binding other : offer.primary ? List.<Binding>of() : related) {
      if (other.access != null) {
        return other.access;
      }
    }
    // A draft has its id in its author's form before any list shows it.
    boolean newRow =
        offer.besideTypedText
            && related.stream()
                .allMatch(
                    other ->
                        !other.inRow
                            && typed.values().stream()
                                .anyMatch(
                                    text ->
                                        Objects.equals(
                                            text.first().session, other.origin.session())));
    if (!offer.primary && !created && !newRow) {
      return null;
    }
    RowAccess access = new RowAccess();
    if (!offer.primary) {
      related.forEach(other -> other.access = access);
    }
    return access;
  }

  void clear() {
    recentExtracts.clear();
  }
}
