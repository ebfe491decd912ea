package dev.hrrs.replayer.internal.session;

import dev.hrrs.replayer.internal.cookies.CookieJar;
import dev.hrrs.replayer.internal.divergence.CorrelationFacts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What went into one call in the place of the recorded values, and what could not be found. */
final class SentValues {
  private static final Pattern WORD = Pattern.compile("[^\\s,;:()]++");

  private final @Nullable CookieJar jar;
  private final Map<String, String> given;
  private final Map<String, List<Map.Entry<ValueMeaning, String>>> ids = new HashMap<>(0);
  private @Nullable ValueUse missing;
  private boolean guessesId;

  /** {@code given} has the values from the user's options, by the recorded ones. */
  SentValues(@Nullable CookieJar jar, Map<String, String> given) {
    this.jar = jar;
    this.given = given;
  }

  void sentId(ValueUse use, ValueBinding from, ValueBinding.LiveValue value) {
    List<Map.Entry<ValueMeaning, String>> sent =
        ids.computeIfAbsent(use.recorded(), unused -> new ArrayList<>(1));
    if (sent.size() < 16) {
      sent.add(Map.entry(from.meaning(), value.text()));
      sent.add(Map.entry(use.value().meaning(), value.text()));
    }
    guessesId |= !value.certainty().isAtLeast(ValueBinding.Certainty.PLACE);
  }

  void missed(ValueUse use) {
    missing = missing == null || (use.role() == ValueMeaning.Role.ID && !lacksId()) ? use : missing;
  }

  /** What the request had for an id that its response shows again. */
  List<String> sentAs(ShownValue.Key shown) {
    return ids.getOrDefault(shown.text(), List.of()).stream()
        .filter(
            sent ->
                sent.getKey().isSameThing(shown.meaning())
                    || (!shown.meaning().name().isEmpty()
                        && sent.getKey().name().equals(shown.meaning().name())
                        && !shown.meaning().bare()))
        .map(Map.Entry::getValue)
        .toList();
  }

  @Nullable String givenInsteadOf(String recorded) {
    return given.get(recorded);
  }

  /** "by ann" becomes "by tester1". */
  String withGivenWords(String text) {
    return given.isEmpty() || text.indexOf(' ') < 0
        ? text
        : WORD.matcher(text)
            .replaceAll(
                word -> Matcher.quoteReplacement(given.getOrDefault(word.group(), word.group())));
  }

  CorrelationFacts facts(RecordDependencies links) {
    ValueUse use = missing;
    return new CorrelationFacts(
        use == null
            ? null
            : new CorrelationFacts.MissingValue(
                use.describe(),
                lacksId(),
                !use.bindings().isEmpty(),
                use.bindings().isEmpty() ? null : use.bindings().get(0).unread),
        links.hasUnissuedToken,
        links.uses.stream().map(ValueUse::recorded).collect(Collectors.toSet()),
        given.values());
  }

  @Nullable String currentCookie(String recordedName) {
    return jar == null ? null : jar.valueOf(recordedName);
  }

  /** The first value that went as recorded for want of a live one; an id before all others. */
  @Nullable ValueUse missing() {
    return missing;
  }

  boolean lacksId() {
    return missing != null && missing.role() == ValueMeaning.Role.ID;
  }

  boolean guessesId() {
    return guessesId;
  }
}
