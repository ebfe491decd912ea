package dev.hrrs.replayer.internal.session;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.alignment.Alignment;
import dev.hrrs.content.spi.alignment.Counterpart;
import dev.hrrs.content.spi.alignment.Counterpart.Evidence;
import dev.hrrs.content.spi.alignment.RowHints;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.replayer.internal.divergence.RedirectPlace;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.internal.session.ValueBinding.Certainty;
import dev.hrrs.replayer.internal.session.ValueBinding.LiveValue;
import dev.hrrs.rules.spi.PseudonymShapes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Lines one live response up with the recorded one, and gives each binding its live value. */
final class LiveValueLearner implements RowHints {
  private static final int MAX_NAMESAKES = 1024;

  private final LearningPlan lessons;
  private final Call.Position position;
  private final SentValues sent;
  private final boolean write;

  LiveValueLearner(LearningPlan lessons, Call call, SentValues sent) {
    this.lessons = lessons;
    this.position = call.position();
    this.sent = sent;
    this.write = RecordedRequest.isWrite(call.record());
  }

  @Override
  public boolean isName(String text) {
    return lessons.typed().containsKey(text);
  }

  @Override
  public @Nullable String expected(String text) {
    String given = sent.givenInsteadOf(text);
    if (given != null || isName(text)) {
      return given != null ? given : text;
    }
    return PseudonymShapes.isPseudonym(text) ? null : sent.withGivenWords(text);
  }

  /**
   * {@code asRecorded} says whether the response has the recorded outcome. If not, it is about
   * something else, and only its tokens are of use.
   */
  void learn(RecordedResponse recorded, RecordedResponse live, boolean asRecorded) {
    boolean sameBody =
        recorded.payload().equals(live.payload())
            && (lessons.typed().isEmpty()
                || lessons.typed().values().stream()
                    .noneMatch(text -> text.latest().hasFailed(position.run())));
    List<LearningPlan.Lesson> rest = new ArrayList<>();
    for (LearningPlan.Lesson lesson : lessons.items()) {
      ShownValue offer = lesson.offer();
      if (offer.cookie != null) {
        learnCookie(lesson, offer.cookie);
      } else if (sameBody && offer.inBody && offer.extraction == null && lesson.creator() == null) {
        keep(
            lesson,
            new LiveValue(offer.text(), offer.inRow ? Certainty.ROW : Certainty.PLACE),
            asRecorded);
      } else {
        rest.add(lesson);
      }
    }
    if (!rest.isEmpty()) {
      boolean withBody = rest.stream().anyMatch(lesson -> lesson.offer().inBody);
      compare(
          rest,
          LearningPlan.read(recorded, withBody),
          LearningPlan.read(live, withBody),
          asRecorded);
    }
  }

  private void learnCookie(LearningPlan.Lesson lesson, String name) {
    String value = sent.currentCookie(name);
    if (value != null) {
      lesson
          .binding()
          .learn(
              position.run(),
              new LiveValue(
                  lesson.offer().decoded ? Escaping.PERCENT.decode(value) : value,
                  Certainty.ISSUED));
    }
  }

  /** Returns whether the live event was the recorded one. */
  boolean learnEvent(MessageTree live) {
    MessageTree recorded = LearningPlan.readEvent(requireNonNull(lessons.event()));
    Alignment alignment = new Alignment(recorded, live, this);
    boolean alike =
        lessons.items().stream()
            .flatMap(lesson -> lesson.offer().nodes.stream())
            .map(node -> alignment.counterpart(recorded.nodes().get(node)))
            .anyMatch(found -> found != null && found.evidence() != Evidence.CONFLICT);
    if (alike) {
      compare(lessons.items(), recorded, live, true);
    }
    return alike;
  }

  private void compare(
      List<LearningPlan.Lesson> items, MessageTree recorded, MessageTree live, boolean asRecorded) {
    Alignment alignment = new Alignment(recorded, live, this);
    Map<ExtractionRule, ExtractedValues> extracted = new HashMap<>();
    for (LearningPlan.Lesson lesson : items) {
      ExtractionRule extraction = lesson.offer().extraction;
      LiveValue value =
          extraction == null
              ? surest(lesson, recorded, alignment)
              : extracted
                  .computeIfAbsent(
                      extraction,
                      unused ->
                          new ExtractedValues(
                              extraction.valuesIn(recorded), extraction.valuesIn(live)))
                  .counterpart(lesson.offer().match);
      if (value == null) {
        lesson.binding().unread = live.unread();
      } else if (isPlausible(lesson.offer(), value)) {
        keep(lesson, value, asRecorded);
      }
    }
  }

  private void keep(LearningPlan.Lesson lesson, LiveValue value, boolean asRecorded) {
    ShownValue offer = lesson.offer();
    Certainty certainty = value.certainty();
    if (offer.issued && certainty.isAtLeast(Certainty.PLACE)) {
      certainty = Certainty.ISSUED;
    }
    if (offer.meaning().role() != ValueMeaning.Role.TOKEN && (offer.isId() || !offer.personal)) {
      // The answer to a request for someone else's row shows that row's ids.
      if (!asRecorded || sent.lacksId()) {
        return;
      }
      certainty =
          sent.guessesId() && certainty.isAtLeast(Certainty.PLACE) ? Certainty.POSITION : certainty;
    }
    lesson.binding().learn(position.run(), new LiveValue(value.text(), certainty));
  }

  /** A redirect to /login in the place of /home makes no pair of the two words. */
  private boolean isPlausible(ShownValue offer, LiveValue value) {
    boolean word =
        offer.meaning().role() == ValueMeaning.Role.OTHER
            && offer.meaning().name().isEmpty()
            && !ValueShapes.isVariable(offer.text());
    return !word || RedirectPlace.isSameSegment(offer.text(), value.text(), sent::givenInsteadOf);
  }

  private @Nullable LiveValue surest(
      LearningPlan.Lesson lesson, MessageTree recorded, Alignment alignment) {
    LiveValue surest = null;
    boolean contradicted = false;
    for (int node : lesson.offer().nodes) {
      ContentNode value = recorded.nodes().get(node);
      Counterpart found = alignment.counterpart(value);
      LiveValue candidate = found == null ? null : choose(lesson, found);
      if (found == null || candidate == null) {
        continue;
      }
      if (candidate.certainty() == Certainty.PLACE
          && isOfExistingRow(lesson, value, candidate)
          && alignment.standsAmongOtherTexts(value, found.node())) {
        candidate = new LiveValue(candidate.text(), Certainty.OTHER_ROW);
      }
      contradicted |= candidate.certainty() == Certainty.OTHER_ROW && value.listItem() == null;
      if (surest == null || !surest.certainty().isAtLeast(candidate.certainty())) {
        surest = candidate;
      }
      if (surest.certainty() == Certainty.ROW) {
        return surest;
      }
    }
    // One link is to something else, so a link such as "Edit" beside it is, too.
    return surest != null && contradicted && lesson.offer().isId() && !lesson.offer().issued
        ? new LiveValue(surest.text(), Certainty.OTHER_ROW)
        : surest;
  }

  /**
   * An API's answer about the caller shows another name for another account, and is still the
   * caller's.
   */
  private boolean isOfExistingRow(
      LearningPlan.Lesson lesson, ContentNode value, LiveValue candidate) {
    ShownValue offer = lesson.offer();
    boolean inPage = value.enclosing(ContentNode.Kind.ELEMENT) != null && !value.isXml();
    return offer.isId()
        && !write
        && lesson.creator() == null
        && (inPage || (offer.echo && offer.meaning().isPrimaryKey()))
        && !knownValues(lesson).contains(candidate.text());
  }

  private @Nullable LiveValue choose(LearningPlan.Lesson lesson, Counterpart found) {
    String text = found.node().text();
    Evidence evidence = found.evidence();
    if (evidence == Evidence.CONFLICT) {
      return new LiveValue(text, Certainty.OTHER_ROW);
    }
    Certainty certainty =
        evidence == Evidence.ROW
            ? Certainty.ROW
            : evidence == Evidence.PLACE
                    || (evidence == Evidence.ORDER && (write || lessons.event() != null))
                ? Certainty.PLACE
                : Certainty.POSITION;
    if (!lesson.offer().isId()) {
      return new LiveValue(text, certainty);
    }
    Set<String> known = knownValues(lesson);
    RecordedWrite creator = lesson.creator();
    for (String name : found.names()) {
      TypedTexts.Typed typed = requireNonNull(lessons.typed().get(name));
      if (typed.latest().hasFailed(position.run()) && !known.contains(text)) {
        return null;
      }
      creator = typed.first();
    }
    if (known.contains(text) || (creator == null && known.isEmpty())) {
      return new LiveValue(
          text, known.contains(text) && certainty != Certainty.ROW ? Certainty.PLACE : certainty);
    }
    Set<String> namesakes = valuesOf(found.namesakes());
    for (String value : known) {
      if (namesakes.contains(value)) {
        return new LiveValue(value, Certainty.ROW);
      }
    }
    if (creator == null || !known.isEmpty()) {
      return new LiveValue(text, namesakes.size() > 1 ? Certainty.POSITION : certainty);
    }
    if (lesson.creator() != null && lesson.creator().hasFailed(position.run())) {
      return null;
    }
    String claimed = creator.claim(position, lesson.offer().key, namesakes);
    return claimed == null
        ? new LiveValue(text, Certainty.POSITION)
        : new LiveValue(claimed, Certainty.ROW);
  }

  /** What this run already takes the id for. */
  private Set<String> knownValues(LearningPlan.Lesson lesson) {
    Set<String> known = new LinkedHashSet<>(sent.sentAs(lesson.offer().key));
    for (ValueBinding binding : lesson.related()) {
      LiveValue value = binding.live(position.run());
      if (value != null && value.certainty().isAtLeast(Certainty.PLACE)) {
        known.add(value.text());
      }
    }
    return known;
  }

  /** A list has its newest rows at one of its ends. */
  private static Set<String> valuesOf(List<ContentNode> namesakes) {
    Set<String> values = new HashSet<>();
    for (int i = 0; i < Math.min(namesakes.size(), MAX_NAMESAKES / 2); i++) {
      values.add(namesakes.get(i).text());
      values.add(namesakes.get(namesakes.size() - 1 - i).text());
    }
    return values;
  }

  /** The matches of one rule of the user's in both responses. */
  private static final class ExtractedValues {
    private final List<String> recorded;
    private final List<String> live;
    private final Set<String> inLive;

    ExtractedValues(List<String> recorded, List<String> live) {
      this.recorded = recorded;
      this.live = live;
      this.inLive = new HashSet<>(live);
    }

    @Nullable LiveValue counterpart(int match) {
      if (recorded.size() > 1 && inLive.contains(recorded.get(match))) {
        return new LiveValue(recorded.get(match), Certainty.ISSUED);
      }
      boolean sure = recorded.size() == 1 || recorded.size() == live.size();
      return match < live.size()
          ? new LiveValue(live.get(match), sure ? Certainty.ISSUED : Certainty.POSITION)
          : null;
    }
  }
}
