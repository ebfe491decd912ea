package dev.hrrs.diff.internal.parts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.rules.spi.TrackedRule;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The values that the user has declared equal. All that are equal to each other are read as one of
 * them.
 */
public final class SameValues {
  /** By each value, and by its UTF-8 with one char to a byte: the one that it is read as. */
  private final Map<String, String> standIns = new HashMap<>();

  private final Map<TrackedRule, Set<String>> declarations = new LinkedHashMap<>();
  private @Nullable Pattern any;

  public void add(String declaration) {
    String[] sides = declaration.split("=", 2);
    if (sides.length < 2 || sides[0].isEmpty() || sides[1].isEmpty()) {
      throw new IllegalArgumentException("--same: " + Text.quote(declaration) + " is not A=B");
    }
    Set<String> spellings =
        new HashSet<>(List.of(sides[0], sides[1], octets(sides[0]), octets(sides[1])));
    String kept = standIns.getOrDefault(sides[0], sides[0]);
    String replaced = standIns.getOrDefault(sides[1], sides[1]);
    standIns.replaceAll((value, standIn) -> standIn.equals(replaced) ? kept : standIn);
    spellings.forEach(value -> standIns.put(value, kept));
    declarations.put(new TrackedRule("same", declaration), spellings);
    // The longest first, since one may start with another, as db-new does with db.

    any =
        Pattern.compile(
            standIns.keySet().stream()
                .sorted(Comparator.comparingInt(String::length).reversed())
                .map(SameValues::asWholeWord)
                .collect(Collectors.joining("|")));
  }

  private static String octets(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  private static String asWholeWord(String value) {
    return (Character.isLetterOrDigit(value.charAt(0)) ? "(?<![A-Za-z0-9])" : "")
        + Pattern.quote(value)
        + (Character.isLetterOrDigit(value.charAt(value.length() - 1)) ? "(?![A-Za-z0-9])" : "");
  }

  String inText(String text) {
    return replace(text, UnaryOperator.identity());
  }

  /** For text with one char to a byte. */
  String inOctets(String octets) {
    return replace(octets, SameValues::octets);
  }

  private String replace(String text, UnaryOperator<String> spelling) {
    return any == null
        ? text
        : any.matcher(text)
            .replaceAll(
                found -> {
                  declarations.forEach((rule, values) -> rule.note(values.contains(found.group())));
                  return Matcher.quoteReplacement(
                      spelling.apply(requireNonNull(standIns.get(found.group()))));
                });
  }

  public List<String> unmatched() {
    return declarations.keySet().stream()
        .filter(rule -> !rule.hasMatched())
        .map(rule -> "--" + rule + " matched nothing")
        .toList();
  }
}
