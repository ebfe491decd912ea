package dev.hrrs.diff.internal.compare;

import static java.util.Objects.requireNonNull;

import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.diff.RouteCoverage;
import dev.hrrs.diff.internal.parts.ComparedBody;
import dev.hrrs.diff.internal.parts.ComparedMessage;
import dev.hrrs.diff.internal.parts.Part;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compares candidates' answers to one request with a baseline's, knowing what a second baseline
 * said.
 */
public final class MessageComparison {

  /** Past this many in one message, the rest are taken for changes without a second look. */
  private static final int MAX_DIFFERENCES = 50_000;

  private static final int MAX_NOISE = 20_000;
  private static final int MAX_TICKS = 1000;

  private static final Pattern BODY_DIGEST =
      Pattern.compile("headers\\.(etag|(content-|repr-)?digest|content-md5|.*-checksum.*)");
  private static final Set<String> COOKIE_SETTINGS =
      Set.of("path", "domain", "samesite", "max-age", "secure", "httponly");

  private final ComparedMessage baseline;
  private final @Nullable ComparedMessage second;
  private final ComparisonSettings settings;
  private final BaselineVariations variations = new BaselineVariations();
  private final List<Change> noise = new ArrayList<>();
  private final Map<String, Long> leftOut = new HashMap<>();
  private final boolean asText;
  private @Nullable PartPosition body;
  private long comparedBytes;
  private boolean hasContent;

  /**
   * @param second has the same status as {@code baseline}
   * @param secondWasRecorded it then lacks the headers that a container adds
   */
  public MessageComparison(
      ComparedMessage baseline,
      @Nullable ComparedMessage second,
      boolean secondWasRecorded,
      List<ComparedMessage> candidates,
      ComparisonSettings settings) {
    this.baseline = baseline;
    this.second = second;
    this.settings = settings;
    ComparedBody ours = baseline.body();
    List<ComparedBody> differing =
        Stream.concat(Stream.ofNullable(second), candidates.stream())
            .filter(other -> other.status().hash() == baseline.status().hash())
            .map(ComparedMessage::body)
            .filter(this::needsReading)
            .toList();
    asText =
        !differing.isEmpty()
            && Stream.concat(Stream.of(ours), differing.stream())
                .anyMatch(each -> each.structure() == null && each.isTooLarge());
    variations.asText = asText;
    if (asText) {
      ours.forgetStructure();
      differing.forEach(ComparedBody::forgetStructure);
    }
    comparedBytes = ours.size();
    hasContent = ours.size() > 0;
    leaveOut(
        RouteCoverage.CUT,
        ours.isCut() && !ours.isEventStream() ? Math.max(1, ours.missingBytes()) : 0,
        false);
    if (second != null) {
      learn(second, secondWasRecorded);
    }
  }

  private boolean needsReading(ComparedBody other) {
    return !baseline.body().agreesWith(other) && !baseline.body().isUnknown() && !other.isUnknown();
  }

  private void learn(ComparedMessage other, boolean wasRecorded) {
    List<Difference> found = new ArrayList<>();
    Consumer<Difference> keep =
        difference -> {
          if (!settings.allowances().allow(difference) && found.size() < MAX_NOISE) {
            found.add(difference);
          }
        };
    PartComparer.learn(
        PartPosition.root(baseline.headers(), "headers", "headers"),
        other.headers(),
        variations,
        keep);
    if (wasRecorded) {
      variations.optional.removeAll(baseline.headers().fields());
      found.removeIf(difference -> difference.kind() == ChangeKind.MISSING);
    }
    if (needsReading(other.body())) {
      PartPosition root = body();
      boolean opaque = root.part().type().equals(Part.BYTES);
      PartComparer.learn(
          root,
          view(other.body()),
          variations,
          keep.andThen(
              difference ->
                  leaveOut(
                      opaque ? RouteCoverage.UNREADABLE : RouteCoverage.NOISE,
                      opaque ? comparedBytes : ChangeDescriber.sizeOf(difference),
                      true)));
      hasContent = variations.leavesContentIn(root.part());
    }
    ChangeDescriber describer = new ChangeDescriber(variations, true);
    found.forEach(difference -> describer.add(difference, difference.kind()));
    describer.changes().stream()
        .filter(change -> !change.path().equals(Change.FURTHER_PATHS))
        .forEach(noise::add);
  }

  /** Another status comes with another everything, which would bury the one thing worth knowing. */
  public List<Change> judge(ComparedMessage candidate) {
    List<Difference> found = new ArrayList<>();
    Consumer<Difference> keep =
        difference -> {
          if (settings.allowances().allow(difference)) {
            leaveOut(
                RouteCoverage.IGNORED,
                isInBody(difference) ? ChangeDescriber.sizeOf(difference) : 0,
                true);
          } else if (found.size() <= MAX_DIFFERENCES
              && !(found.size() > MAX_TICKS
                  && ClockReadings.ticked(difference.from(), difference.to(), settings.start()))) {
            found.add(difference);
          }
        };
    PartComparer.judge(
        PartPosition.root(baseline.status(), "status", "status"),
        candidate.status(),
        variations,
        keep);
    if (found.isEmpty()) {
      PartComparer.judge(
          PartPosition.root(baseline.headers(), "headers", "headers"),
          candidate.headers(),
          variations,
          keep);
      // A filter does not see the headers that its container adds.
      found.removeIf(
          difference -> settings.againstRecording() && difference.kind() == ChangeKind.ADDED);
      PartComparer.judge(
          PartPosition.root(baseline.target(), "target", "target"),
          candidate.target(),
          variations,
          keep);
      judgeBody(candidate.body(), found, keep);
    } else {
      hasContent = true;
      comparedBytes = 0;
    }
    boolean secondChanged =
        !settings.againstRecording()
            && ClockReadings.areASecondApart(baseline.date(), candidate.date())
            && (second == null || second.date().equals(baseline.date()));
    ClockEffects clocks = new ClockEffects(found, variations, settings, secondChanged);
    ChangeDescriber changes = new ChangeDescriber(variations, false);
    ChangeDescriber excused = new ChangeDescriber(variations, true);
    for (Difference difference : found) {
      boolean clock = difference.kind() == ChangeKind.VALUE && clocks.explain(difference);
      if (clock || (settings.ownTokens() && isIssued(difference))) {
        excused.add(difference, clock ? ChangeKind.CLOCK : difference.kind());
        leaveOut(RouteCoverage.NOISE, isInBody(difference) ? difference.from().length() : 0, true);
      } else {
        changes.add(difference, difference.kind());
      }
    }
    noise.addAll(excused.changes());
    if (found.size() > MAX_DIFFERENCES) {
      changes
          .changes()
          .add(
              Change.of(
                  Change.FURTHER_PATHS,
                  ChangeKind.VALUE,
                  "over " + MAX_DIFFERENCES + " differences",
                  ""));
    }
    return changes.changes();
  }

  private void judgeBody(
      ComparedBody candidate, List<Difference> found, Consumer<Difference> keep) {
    if (candidate.isCut() && !candidate.isEventStream() && candidate.size() < comparedBytes) {
      hasContent &= candidate.size() > 0;
      leaveOut(RouteCoverage.CUT, comparedBytes - candidate.size(), true);
    }
    if (!baseline.body().agreesWith(candidate)) {
      found.removeIf(
          difference ->
              difference.kind() == ChangeKind.VALUE
                  && BODY_DIGEST.matcher(difference.place().path()).matches());
    }
    if (needsReading(candidate)) {
      Part theirs = view(candidate);
      PartPosition ours = body();
      if (baseline.body().isCut() && !ours.part().visit(part -> !part.isUnordered())) {
        leaveOut(RouteCoverage.CUT, comparedBytes, true);
      }
      PartComparer.judge(
          ours.part().kind().equals(theirs.kind())
              ? ours
              : PartPosition.root(ours.part(), "body", "body"),
          theirs,
          variations,
          keep);
    }
  }

  private static boolean isInBody(Difference difference) {
    return !Set.of("status", "headers", "target")
        .contains(difference.place().chain().get(0).step());
  }

  /** Whether it is in a cookie or a token, which every instance issues for itself. */
  private boolean isIssued(Difference difference) {
    // A word or a count is no token if two baselines agree on it, or if it is a claim.
    boolean mayBeWord =
        second == null
            && difference.place().chain().stream()
                .noneMatch(place -> place.part().type().equals(Part.SIGNED_TOKEN));
    return difference.kind() == ChangeKind.VALUE
        && (mayBeWord
            || (ValueShapes.isDistinctive(difference.from())
                && ValueShapes.isDistinctive(difference.to())))
        && !COOKIE_SETTINGS.contains(difference.place().part().name())
        && difference.place().chain().stream()
            .anyMatch(
                place -> {
                  Part part = place.part();
                  PartPosition outer = place.parent();
                  boolean attribute = outer != null && outer.part().type().equals(Part.ELEMENT);
                  String name =
                      !attribute
                          ? part.name()
                          : part.name().matches("value|content")
                              ? requireNonNull(outer).part().field("name")
                              : "";
                  return part.type().equals(Part.COOKIE)
                      || (!part.text().isEmpty() && FieldName.of(name).token());
                });
  }

  private PartPosition body() {
    if (body == null) {
      Part part = view(baseline.body());
      BodyKind kind = baseline.body().kind();
      String path =
          switch (part.type()) {
            case Part.DOCUMENT -> kind == BodyKind.HTML ? impliedElements(part) : "";
            case Part.LINES -> "";
            case Part.BYTES, Part.NOTHING, Part.URL -> "body";
            default -> "$";
          };
      boolean wasText = !path.isEmpty() && (kind == BodyKind.TEXT || kind == BodyKind.FORM);
      body = PartPosition.root(part, path, wasText ? "line 1" : path);
    }
    return body;
  }

  private static String impliedElements(Part document) {
    Set<String> top = document.items().stream().map(Part::name).collect(Collectors.toSet());
    return top.contains("html")
        ? ""
        : top.contains("body") || top.contains("head") ? "/html" : "/html/body";
  }

  private Part view(ComparedBody of) {
    Part structure = asText ? null : of.structure();
    Part lines = structure != null || of.size() == 0 ? structure : of.lines();
    return lines != null ? lines : of.digest();
  }

  private void leaveOut(String reason, long bytes, boolean ofWhatIsThere) {
    long taken = ofWhatIsThere ? Math.min(bytes, comparedBytes) : bytes;
    if (taken > 0) {
      leftOut.merge(reason, taken, Long::sum);
      comparedBytes -= ofWhatIsThere ? taken : 0;
    }
  }

  /** What the baselines differ in, and after {@link #judge} also what a clock changed. */
  public List<Change> noise() {
    return noise;
  }

  /** How much of the body was compared. */
  public RouteCoverage coverage(String route) {
    return new RouteCoverage(
        route, 1, hasContent || leftOut.isEmpty() ? 0 : 1, asText ? 1 : 0, comparedBytes, leftOut);
  }
}
