package dev.hrrs.pipeline.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.rules.RedactionSummary;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The audit that ends a run with redaction. */
public final class RedactionReport {
  private static final int SHOWN = 20;

  private RedactionReport() {}

  public static void tell(Consumer<String> notices, RedactionSummary summary) {
    notices.accept(
        summary.replaced().isEmpty()
            ? "redaction replaced nothing"
            : "redaction replaced "
                + total(summary.replaced(), "value", "values")
                + " ("
                + describe(summary.replaced())
                + ")");
    if (!summary.unreadable().isEmpty()) {
      notices.accept(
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
      notices.accept(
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
      notices.accept(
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
