package dev.hrrs.api.spi;

import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;

/** Counts by reason, safe for many threads. */
public final class ReasonCounts {
  private final Map<String, LongAdder> counts = new ConcurrentHashMap<>();

  public void add(String reason) {
    add(reason, 1);
  }

  public void add(String reason, long count) {
    if (count != 0) {
      counts.computeIfAbsent(reason, unused -> new LongAdder()).add(count);
    }
  }

  public void addAll(Map<String, Long> others) {
    others.forEach(this::add);
  }

  /** The counts as of now, sorted by reason. */
  public Map<String, Long> snapshot() {
    Map<String, Long> snapshot = new TreeMap<>();
    counts.forEach((reason, count) -> snapshot.put(reason, count.sum()));
    return snapshot;
  }

  /** Such as {@code damaged: 2, too large: 1}. */
  public static String describe(Map<?, Long> counts) {
    return counts.entrySet().stream()
        .map(count -> count.getKey() + ": " + count.getValue())
        .collect(Collectors.joining(", "));
  }
}
