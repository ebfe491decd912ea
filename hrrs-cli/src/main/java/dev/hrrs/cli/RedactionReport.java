package dev.hrrs.cli;

import dev.hrrs.api.internal.Text;
import dev.hrrs.rules.RedactionSummary;
import java.util.Map;
import java.util.stream.Collectors;

/** The audit that ends a run with redaction. */
final class RedactionReport {
  private static final int SHOWN = 20;

  private RedactionReport() {}

  static void print(RedactionSummary summary) {
    Console.warn(
        summary.replaced().isEmpty()
            ? "redaction replaced nothing"
            : "redaction replaced "
                + total(summary.replaced(), "value", "values")
                + " ("
                + describe(summary.replaced())
                + ")");
    if (!summary.unreadable().isEmpty()) {
      Console.warn(
          "redaction removed "
              + total(summary.unreadable(), "body", "bodies")
              + " that it could not look into ("
              + describe(summary.unreadable())
              + ")"
              + (summary.standIns() == 0
                  ? ""
                  : "; uploads among them got stand-ins (" + summary.standIns() + ")")
              + "; --redact-allow-type keeps a type");
    }
    if (!summary.suspects().isEmpty()) {
      Console.warn(
          "redaction left "
              + total(
                  summary.suspects(),
                  "value that looks like a secret",
                  "values that look like secrets")
              + " ("
              + describe(summary.suspects())
              + "); add a --redact rule for those that are");
    }
    if (summary.hasForgotten()) {
      Console.warn(
          "there were more secrets than could be remembered, so copies of some may remain under"
              + " harmless names; give Java more memory with -Xmx");
    }
  }

  private static String total(Map<String, Long> counts, String one, String several) {
    long total = counts.values().stream().mapToLong(Long::longValue).sum();
    return total + " " + (total == 1 ? one : several);
  }

  private static String describe(Map<String, Long> counts) {
    return counts.entrySet().stream()
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .limit(SHOWN)
            .map(count -> Text.printable(count.getKey()) + ": " + count.getValue())
            .collect(Collectors.joining(", "))
        + (counts.size() > SHOWN ? ", and " + (counts.size() - SHOWN) + " more kinds" : "");
  }
}
