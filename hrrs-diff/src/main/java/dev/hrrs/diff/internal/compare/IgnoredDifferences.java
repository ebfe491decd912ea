package dev.hrrs.diff.internal.compare;

import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.tree.JsonPath;
import dev.hrrs.diff.internal.parts.Part;
import dev.hrrs.diff.internal.parts.SameValues;
import dev.hrrs.rules.spi.TrackedRule;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The differences that the user has said not to mind. */
public final class IgnoredDifferences {

  private static final Pattern IMPLIED_ELEMENTS = Pattern.compile("^/html(?=/|$)|/tbody(?=/)");
  private static final Pattern IN_HEAD =
      Pattern.compile("(?:/body)?(?=/(?:title|meta|link|base|script|style)\\b)");

  private final List<String> calls = new ArrayList<>();
  private final SameValues same = new SameValues();
  private final Map<TrackedRule, Predicate<Difference>> all = new LinkedHashMap<>();

  public SameValues sameValues() {
    return same;
  }

  /**
   * Whether a rule covers this path of an outgoing call, such as {@code call POST
   * pay.example/charges}.
   */
  public boolean ignoresCall(String path) {
    return calls.stream().anyMatch(rule -> covers(rule, path));
  }

  public void ignore(String given) {
    if (given.equals("call") || given.startsWith("call ")) {
      calls.add(given);
      return;
    }
    String path =
        given.matches("(?i)headers?[:.].+")
            ? "headers." + given.replaceFirst("^\\w+.", "").toLowerCase(Locale.ROOT)
            : given;
    boolean spelledOut =
        path.matches(
            "(?s)headers.*|/.*|status|(body|target)([?].*)?|line (\\d|ends).*|\\$.*([/?]| line"
                + " ).*");
    JsonPath json =
        spelledOut && !(path.startsWith("$") && path.contains("['")) ? null : new JsonPath(path);
    boolean anyDepth = !path.startsWith("$") || path.startsWith("$..");
    all.put(
        new TrackedRule("ignore", given),
        difference -> {
          PartPosition place = difference.place();
          String found = place.path();
          return covers(path, found.startsWith("headers") ? found.toLowerCase(Locale.ROOT) : found)
              || (json != null
                  ? (found.startsWith("$") || anyDepth) && coversAsJson(json, place, found)
                  : coversByPosition(path, place))
              || (path.equals("body") && !found.matches("(?s)status|target.*|headers.*"));
        });
  }

  /** In markup, {@code /div} is another element than {@code /div.note} or {@code /div[2]}. */
  private static boolean covers(String rule, String path) {
    boolean element = rule.startsWith("/") && !rule.contains("text()") && !rule.contains("/@");
    return path.startsWith(rule)
        && (path.length() == rule.length()
            || (element ? "/" : "./[? ").indexOf(path.charAt(rule.length())) >= 0);
  }

  private static boolean coversAsJson(JsonPath rule, PartPosition place, String path) {
    List<Object> steps =
        place.chain().stream().map(PartPosition::jsonStep).filter(Objects::nonNull).toList();
    return (path.startsWith("$") || !steps.isEmpty()) && rule.covers(steps);
  }

  /** A rule may count elements, and name those that a browser would add. */
  private static boolean coversByPosition(String rule, PartPosition place) {
    String path =
        place.chain().stream().map(PartPosition::positionalStep).collect(Collectors.joining());
    if (!rule.startsWith("/html") || !path.startsWith("/html")) {
      return covers(rule, path);
    }
    String wanted = IMPLIED_ELEMENTS.matcher(rule + "/").replaceAll("").replaceFirst("/$", "");
    String found = IMPLIED_ELEMENTS.matcher(path).replaceAll("");
    Matcher head = IN_HEAD.matcher(found);
    return covers("/" + wanted, "/" + found)
        || covers(wanted, "/body" + found)
        || (head.lookingAt() && covers(wanted, "/head" + found.substring(head.end())));
  }

  public void tolerate(String amount) {
    if (!amount.matches("(\\d+\\.?\\d*|\\.\\d+)([eE]-?\\d{1,2})?%?")) {
      throw new IllegalArgumentException(
          "the tolerance " + Text.quote(amount) + " is not a number such as 0.01 or 1%");
    }
    BigDecimal size = new BigDecimal(amount.replace("%", ""));
    all.put(
        new TrackedRule("tolerance", amount),
        difference -> {
          Part before = difference.before();
          Part after = difference.after();
          if (before == null
              || after == null
              || !before.type().equals(Part.NUMBER)
              || !after.type().equals(Part.NUMBER)) {
            return false;
          }
          BigDecimal base = new BigDecimal(before.text());
          return base.subtract(new BigDecimal(after.text()), MathContext.DECIMAL128)
                  .abs()
                  .compareTo(
                      amount.endsWith("%") ? base.abs().multiply(size).scaleByPowerOfTen(-2) : size)
              <= 0;
        });
  }

  boolean allow(Difference difference) {
    boolean allowed = false;
    for (Map.Entry<TrackedRule, Predicate<Difference>> each : all.entrySet()) {
      allowed |= each.getKey().note(each.getValue().test(difference));
    }
    return allowed;
  }

  public List<String> unmatched() {
    return Stream.concat(
            all.keySet().stream()
                .filter(rule -> !rule.hasMatched())
                .map(rule -> "--" + rule + " matched nothing"),
            same.unmatched().stream())
        .toList();
  }
}
