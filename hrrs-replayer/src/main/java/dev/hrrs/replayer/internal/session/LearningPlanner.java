package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.streams.spi.LruMap;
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
final class LearningPlanner {
  private static final int MAX_RECENT_EXTRACTS = 32;
  private static final int MAX_RELATED = 16;

  private final BindingIndex index;
  private final int runs;
  private final List<ExtractionRule> extractions;
  private final Set<ExtractionRule> matched = new HashSet<>();
  private final Map<String, ValueBinding> recentExtracts = new LruMap<>(MAX_RECENT_EXTRACTS);

  LearningPlanner(BindingIndex index, int runs, List<ExtractionRule> extractions) {
    this.index = index;
    this.runs = runs;
    this.extractions = extractions;
  }

  /** What the user's rules find in a response. */
  List<ShownValue> extract(MessageTree response) {
    List<ShownValue> offers = new ArrayList<>();
    for (ExtractionRule extraction : extractions) {
      List<String> values = extraction.valuesIn(response);
      for (int i = 0; i < values.size(); i++) {
        String text = values.get(i);
        ShownValue offer =
            new ShownValue(
                new ShownValue.Key(text, ValueMeaning.named(extraction.name(), text), ""));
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
  List<ValueUse> usesInsideText(
      RecordedRequest request, @Nullable Session session, List<ValueUse> found) {
    if (extractions.isEmpty()) {
      return List.of();
    }
    Set<ContentNode> used = found.stream().map(ValueUse::node).collect(Collectors.toSet());
    List<ValueUse> uses = new ArrayList<>();
    Map<String, ValueBinding> recent = new HashMap<>(recentExtracts);
    recent.putAll(session == null ? Map.of() : session.recentExtracts());
    for (ValueBinding binding : recent.values()) {
      String text = binding.key.text();
      int innermost = Integer.MAX_VALUE;
      for (int i = request.values().size() - 1; i >= 0; i--) {
        ContentNode node = request.values().get(i).node();
        if (node.end() <= innermost && node.text().contains(text)) {
          innermost = node.index();
          if (!used.contains(node)) {
            uses.add(
                new ValueUse(
                    request.values().get(i), text, List.of(binding), ValueMeaning.Role.OTHER));
          }
        }
      }
    }
    return uses;
  }

  static Map<String, ValueBinding> newRecentExtracts() {
    return new LruMap<>(MAX_RECENT_EXTRACTS);
  }

  List<ExtractionRule> unmatchedExtractions() {
    return extractions.stream().filter(extraction -> !matched.contains(extraction)).toList();
  }

  /** Adds to {@code before} the steps that must have finished for the target to show the same. */
  List<LearningPlan.Lesson> plan(
      List<ShownValue> offers,
      Map<String, TypedTexts.Typed> typed,
      ValueBinding.Origin origin,
      Collection<StepCompletion> before) {
    Session session = origin.session();
    for (TypedTexts.Typed text : typed.values()) {
      if (text.latest().step.endedBefore(origin.step())) {
        before.add(text.latest().step);
      }
    }
    RecordedWrite lastWrite = session == null ? null : session.unseenCreation;
    String newest = lastWrite == null ? null : newestUnseen(offers, lastWrite.noun);
    List<LearningPlan.Lesson> lessons = new ArrayList<>(offers.size());
    for (ShownValue offer : offers) {
      List<ValueBinding> related = offer.isId() ? related(offer, session) : List.of();
      ValueBinding binding = index.find(session, offer.key);
      RecordedWrite creator =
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
      lessons.add(
          new LearningPlan.Lesson(offer, binding, offer.primary ? List.of() : related, creator));
    }
    if (session != null && newest != null) {
      session.unseenCreation = null;
    }
    if (!typed.isEmpty()) {
      // Among rows that show the same, the newest recorded one claims the newest live one.
      lessons.sort(
          Comparator.comparing(
              lesson -> lesson.offer().text(), RecordedWrite.BY_NUMBER.reversed()));
    }
    return lessons;
  }

  private static boolean isNew(ShownValue offer, ValueBinding known, @Nullable Session session) {
    return offer.primary
        || known.origin.event()
        || (offer.extraction != null && !known.extracted)
        || (session == null && known.origin.session() != null);
  }

  private @Nullable String newestUnseen(List<ShownValue> offers, String noun) {
    return offers.stream()
        .filter(offer -> offer.isId() && offer.meaning().noun().equals(noun))
        .filter(offer -> related(offer, null).isEmpty())
        .map(ShownValue::text)
        .max(RecordedWrite.BY_NUMBER)
        .orElse(null);
  }

  private List<ValueBinding> related(ShownValue offer, @Nullable Session session) {
    Set<ValueBinding> related = new LinkedHashSet<>();
    if (session != null) {
      addRelated(offer, index.find(session, offer.text(), ""), true, related);
    }
    addRelated(offer, index.find(null, offer.text(), ""), false, related);
    return List.copyOf(related);
  }

  private static void addRelated(
      ShownValue offer, List<ValueBinding> known, boolean own, Set<ValueBinding> related) {
    int compared = 0;
    for (int i = known.size() - 1; i >= 0 && compared < MAX_RELATED; i--) {
      ValueBinding other = known.get(i);
      if (other.meaning().noun().equals(offer.meaning().noun()) && (own || !other.contested)) {
        compared++;
        if (other.meaning().isSameThing(offer.meaning())) {
          related.add(other);
        }
      }
    }
  }

  private ValueBinding register(ShownValue offer, ValueBinding.Origin origin) {
    ValueBinding binding = new ValueBinding(offer, origin, runs);
    ValueBinding earlier = index.find(null, offer.key);
    if (earlier != null && !Objects.equals(earlier.origin.session(), origin.session())) {
      // What two callers got, such as a load balancer's cookie, says less about who is calling.
      binding.bond =
          binding.bond == ValueBinding.Bond.TOKEN
              ? ValueBinding.Bond.LOOSE
              : ValueBinding.Bond.NONE;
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
      ShownValue offer,
      List<ValueBinding> related,
      boolean created,
      Map<String, TypedTexts.Typed> typed) {
    if (!offer.isId()) {
      return null;
    }
    for (ValueBinding other : offer.primary ? List.<ValueBinding>of() : related) {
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
