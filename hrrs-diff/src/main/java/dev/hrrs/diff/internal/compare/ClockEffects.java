package dev.hrrs.diff.internal.compare;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.diff.internal.parts.Part;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Finds the differences that a clock made: times, and the signatures and hashes that cover them.
 */
final class ClockEffects {

  private static final Pattern GENERATED = Pattern.compile("[A-Za-z0-9+/_=%-]{16,}");
  private static final Pattern DIGEST_NAME =
      Pattern.compile("(?i)^set-cookie\\.|hash|digest|hmac|checksum|etag");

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

  /** {@code secondChanged} says that only the candidate's {@code Date} is another. */
  ClockEffects(List<Difference> differences, ComparisonSettings settings, boolean secondChanged) {
    this.settings = settings;
    this.secondChanged = secondChanged;
    for (Difference difference : differences) {
      Part text = difference.place().part();
      if (Clocks.ticked(difference.from(), difference.to(), settings.start())) {
        ticking.add(holder(difference));
      } else if (Clocks.areStamps(difference.from(), difference.to())) {
        stampedTexts.add(text);
      } else if (isSignature(difference.from(), difference.to())) {
        signedTexts.add(text);
      }
    }
  }

  static boolean isSignature(String one, String other) {
    return GENERATED.matcher(one).matches()
        && GENERATED.matcher(other).matches()
        && ValueShapes.isRandom(one)
        && ValueShapes.isRandom(other)
        && Math.abs(one.length() - other.length()) <= one.length() / 4;
  }

  private static Part holder(Difference difference) {
    Place place = difference.place();
    do {
      place = requireNonNullElse(place.parent(), place);
    } while (place.part().type().equals(Part.REPEATED) && place.parent() != null);
    return place.part().type().equals(Part.HEADERS) ? difference.place().part() : place.part();
  }

  boolean explain(Difference difference) {
    String from = difference.from();
    String to = difference.to();
    Part text = difference.place().part();
    if (Clocks.ticked(from, to, settings.start())
        || (settings.againstRecording() && Clocks.becameNow(from, to))) {
      return true;
    }
    if (COUNTDOWN_NAME.matcher(difference.place().name()).find()
        && SECONDS.matcher(from).matches()
        && SECONDS.matcher(to).matches()) {
      return Math.abs(Long.parseLong(from) - Long.parseLong(to)) <= 2;
    }
    if (Clocks.areStamps(from, to)) {
      return signedTexts.contains(text);
    }
    if (!isSignature(from, to)) {
      return false;
    }
    String name = difference.place().name();
    FieldName field = FieldName.of(name);
    boolean signs = DIGEST_NAME.matcher(name).find() || (field.secret() && !field.id());
    // Beside a time, an id is still an id.
    return stampedTexts.contains(text)
        || (ticking.contains(holder(difference))
            && !field.id()
            && !from.matches("\\p{XDigit}{8}-.*"))
        || (secondChanged && signs);
  }
}
