package dev.hrrs.diff.internal.parts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.spi.Text;
import dev.hrrs.rules.spi.TrackedRule;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The pairs of values that the user has declared equal. The longer of each is read as the other.
 */
public final class SameValues {
  private record Pair(TrackedRule rule, Pattern longer, String other) {}

  private final List<Pair> pairs = new ArrayList<>();

  public void add(String declaration) {
    TrackedRule rule = new TrackedRule("same", declaration);
    String[] sides = declaration.split("=", 2);
    if (sides.length < 2 || sides[0].isEmpty() || sides[1].isEmpty()) {
      throw new IllegalArgumentException("--same: " + Text.quote(declaration) + " is not A=B");
    }
    // Where one starts with the other, as db and db-new do, the longer must be the one that is
    // replaced.

    int longer = sides[0].length() > sides[1].length() ? 0 : 1;
    pairs.add(
        new Pair(
            rule,
            Pattern.compile(
                boundary(sides[longer].charAt(0), "(?<![A-Za-z0-9])")
                    + "(?:"
                    + Pattern.quote(sides[longer])
                    + "|"
                    + Pattern.quote(new String(sides[longer].getBytes(UTF_8), ISO_8859_1))
                    + ")"
                    + boundary(
                        sides[longer].charAt(sides[longer].length() - 1), "(?![A-Za-z0-9])")),
            sides[1 - longer]));
  }

  private static String boundary(char edge, String lookaround) {
    return Character.isLetterOrDigit(edge) ? lookaround : "";
  }

  String inText(String text) {
    return replace(text, false);
  }

  /** For text with one char to a byte. */
  String inOctets(String octets) {
    return replace(octets, true);
  }

  private String replace(String text, boolean octets) {
    String replaced = text;
    for (Pair pair : pairs) {
      Matcher found = pair.longer().matcher(replaced);
      if (pair.rule().note(found.find())) {
        replaced =
            found.replaceAll(
                Matcher.quoteReplacement(
                    octets ? new String(pair.other().getBytes(UTF_8), ISO_8859_1) : pair.other()));
      }
    }
    return replaced;
  }

  public List<String> unmatched() {
    return pairs.stream()
        .filter(pair -> !pair.rule().hasMatched())
        .map(pair -> "--" + pair.rule() + " matched nothing")
        .toList();
  }
}
