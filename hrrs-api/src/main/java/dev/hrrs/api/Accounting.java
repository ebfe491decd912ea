package dev.hrrs.api;

import dev.hrrs.api.spi.ReasonCounts;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * What became of every record of a run: read + added = delivered + filtered + skipped.
 *
 * @param delivered records written or sent
 * @param filtered records that a rule or a script left out
 * @param skipped records that could not be read, written or sent, by reason
 * @param added records that a script made besides the one that it was given
 */
public record Accounting(long delivered, long filtered, Map<String, Long> skipped, long added) {
  public Accounting(long delivered, long filtered, Map<String, Long> skipped) {
    this(delivered, filtered, skipped, 0);
  }

  public Accounting {
    skipped = Collections.unmodifiableMap(new TreeMap<>(skipped));
  }

  public long read() {
    return delivered + filtered + skippedTotal() - added;
  }

  public long skippedTotal() {
    return skipped.values().stream().mapToLong(Long::longValue).sum();
  }

  /** One line, in which {@code verb} says how records were delivered: "written" or "sent". */
  public String describe(String verb) {
    return read()
        + (added == 0 ? " read = " : " read + " + added + " added = ")
        + delivered
        + " "
        + verb
        + " + "
        + filtered
        + " filtered + "
        + skippedTotal()
        + " skipped"
        + (skipped.isEmpty() ? "" : " (" + ReasonCounts.describe(skipped) + ")");
  }
}
