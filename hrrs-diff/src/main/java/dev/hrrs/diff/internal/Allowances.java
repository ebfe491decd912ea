package dev.hrrs.diff.internal;

import dev.hrrs.api.internal.Text;
import dev.hrrs.content.spi.tree.JsonPath;
import dev.hrrs.diff.Node;
import dev.hrrs.rules.internal.select.Rule;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;

/** The differences that the user has said not to mind. */
public final class Allowances {
  private final Map<Rule, Predicate<Difference>> all = new LinkedHashMap<>();

  public void ignore(String given) {
    String path =
        given.matches("(?i)headers?[:.].+")
            ? "headers." + given.replaceFirst("^\\w+.", "").toLowerCase(Locale.ROOT)
            : given;
    JsonPath json =
        path.startsWith("headers")
                || path.startsWith("/")
                || path.matches("status|body|target|line \\d+")
            ? null
            : new JsonPath(path);
    all.put(
        new Rule("ignore", given),
        difference ->
            json != null
                ? difference.path().startsWith("$") && json.covers(difference.steps())
                : difference.path().equals(path)
                    || difference.path().startsWith(path + ".")
                    || difference.path().startsWith(path + "/")
                    || (path.equals("body")
                        && !difference.path().matches("(?s)status|response|headers.*")));
  }

  public void tolerate(String amount) {
    if (!amount.matches("(\\d+\\.?\\d*|\\.\\d+)([eE]-?\\d{1,2})?%?")) {
      throw new IllegalArgumentException(
          "the tolerance " + Text.quote(amount) + " is not a number such as 0.01 or 1%");
    }
    BigDecimal size = new BigDecimal(amount.replace("%", ""));
    all.put(
        new Rule("tolerance", amount),
        difference -> {
          if (!(difference.before() instanceof Node.Leaf before
              && difference.after() instanceof Node.Leaf after
              && before.type().equals("number")
              && after.type().equals("number"))) {
            return false;
          }
          BigDecimal base = new BigDecimal(before.value());
          return base.subtract(new BigDecimal(after.value()), MathContext.DECIMAL128)
                  .abs()
                  .compareTo(
                      amount.endsWith("%") ? base.abs().multiply(size).scaleByPowerOfTen(-2) : size)
              <= 0;
        });
  }

  boolean allow(Difference difference) {
    boolean allowed = false;
    for (Map.Entry<Rule, Predicate<Difference>> each : all.entrySet()) {
      allowed |= each.getKey().note(each.getValue().test(difference));
    }
    return allowed;
  }

  List<String> unmatched() {
    return all.keySet().stream()
        .filter(rule -> !rule.hasMatched())
        .map(rule -> "--" + rule + " matched nothing")
        .toList();
  }
}
