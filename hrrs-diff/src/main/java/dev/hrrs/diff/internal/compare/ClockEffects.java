package dev.hrrs.diff.internal.compare;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.diff.internal.parts.Part;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the differences that a clock made: times, and the signatures and hashes that cover them.
 */
final class ClockEffects {

  private static final Pattern GENERATED = Pattern.compile("[A-Za-z0-9+/_=%-]{16,}");
  private static final Pattern DIGEST_NAME =
      Pattern.compile("(?i)^set-cookie\\.|hash|digest|checksum|etag|token|nonce");
  private static final Pattern SIGNATURE_NAME =
      Pattern.compile("(?i)sig(?:n(?:ature)?)?(?:\\b|_)|hmac");
  private static final Pattern CREDENTIALS = Pattern.compile("cookie|authorization");
  private static final Pattern LAST_WORD = Pattern.compile("(\\w+)\\W{1,4}$");

  /** These are counted from the moment of the answer. */
  private static final Pattern COUNTDOWN_NAME =
      Pattern.compile("(?i)expires_?in$|^max-age$|^retry-after$|ratelimit-reset$");

  private static final Pattern SECONDS = Pattern.compile("\\d{2,9}");

  private final ComparisonSettings settings;

  /** The objects, URLs, elements and texts in which a time ticked. */
  private final Set<Part> ticking = new HashSet<>();

  private final Set<Part> signedTexts = new HashSet<>();
  private final Set<Part> stampedTexts = new HashSet<>();
  private final boolean secondChanged;

  /** {@code secondChanged} says that only the candidate's {@code Date} is another, by a second. */
  ClockEffects(
      List<Difference> differences,
      BaselineVariations variations,
      ComparisonSettings settings,
      boolean secondChanged) {
    this.settings = settings;
    this.secondChanged = secondChanged;
    for (Difference difference : differences) {
      Part text = difference.place().part();
      if (ClockReadings.ticked(difference.from(), difference.to(), settings.start())) {
        ticking.add(holder(difference));
      } else if (ClockReadings.areStamps(difference.from(), difference.to())) {
        stampedTexts.add(text);
        // Where each instance has a key of its own, the signature is noise and no difference.
        if (variations.spans.getOrDefault(text, List.of()).stream()
            .anyMatch(span -> isSignature(span.ours(), span.theirs()))) {
          signedTexts.add(text);
        }
      } else if (isSignature(difference.from(), difference.to())) {
        signedTexts.add(text);
      }
    }
  }

  static boolean isSignature(String one, String other) {
    return GENERATED.matcher(one).matches()
        && GENERATED.matcher(other).matches()
        && Math.abs(one.length() - other.length()) <= one.length() / 4
        && (ValueShapes.isRandom(one)
            ? mayBeRandom(other, one)
            : ValueShapes.isRandom(other) && mayBeRandom(one, other));
  }

  /** About one random value in a thousand looks like none, but still has the length and spread. */
  private static boolean mayBeRandom(String value, String random) {
    return ValueShapes.isRandom(value)
        || (value.length() == random.length()
            && 2 * value.chars().distinct().count() > value.length());
  }

  private static Part holder(Difference difference) {
    PartPosition place = difference.place();
    do {
      place = requireNonNullElse(place.parent(), place);
    } while (place.part().type().equals(Part.REPEATED) && place.parent() != null);
    return place.part().type().equals(Part.HEADERS) ? difference.place().part() : place.part();
  }

  boolean explain(Difference difference) {
    String from = difference.from();
    String to = difference.to();
    Part text = difference.place().part();
    if (ClockReadings.ticked(from, to, settings.start())
        || (settings.againstRecording() && ClockReadings.becameNow(from, to))) {
      return true;
    }
    if (COUNTDOWN_NAME.matcher(difference.place().name()).find()
        && SECONDS.matcher(from).matches()
        && SECONDS.matcher(to).matches()) {
      return Math.abs(Long.parseLong(from) - Long.parseLong(to)) <= 2;
    }
    if (ClockReadings.areStamps(from, to)) {
      return signedTexts.contains(text);
    }
    if (!isSignature(from, to)) {
      return false;
    }

    String name = difference.place().name() + ' ' + wordBefore(difference);
    Part holder = holder(difference);
    boolean signature = SIGNATURE_NAME.matcher(name).find();
    if (settings.ofRequests()) {
      // To take two calls for one, a value must say itself that it is a signature.
      return signature && ticking.contains(holder) && !CREDENTIALS.matcher(name).lookingAt();
    }
    boolean covers =
        signature
            || DIGEST_NAME.matcher(name).find()
            || (holder.type().equals(Part.URL) && !FieldName.of(text.name()).id());
    return stampedTexts.contains(text)
        || (ticking.contains(holder) && covers)
        || (secondChanged && (signature || text.type().equals(Part.COOKIE)));
  }

  private static String wordBefore(Difference difference) {
    int from = requireNonNull(difference.hunk()).from();
    Matcher word =
        LAST_WORD.matcher(difference.place().part().text().substring(Math.max(0, from - 30), from));
    return word.find() ? word.group(1) : "";
  }
}
