package dev.hrrs.diff;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * How much of one route's bodies was compared. Sizes are those of the first baseline's, decoded.
 *
 * @param empty the requests whose body had nothing left to compare
 * @param asText the requests whose body was too large or too deep to be compared by its structure
 * @param leftOut bytes by reason: {@code noise}, {@code cut}, {@code unreadable} or {@code ignored}
 */
public record RouteCoverage(
    String route,
    long requests,
    long empty,
    long asText,
    long comparedBytes,
    Map<String, Long> leftOut) {

  public static final String NOISE = "noise";
  public static final String CUT = "cut";
  public static final String UNREADABLE = "unreadable";
  public static final String IGNORED = "ignored";

  public RouteCoverage {
    leftOut = Collections.unmodifiableMap(new TreeMap<>(leftOut));
  }

  public long leftOutBytes() {
    return leftOut.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Both together, under this one's route. */
  public RouteCoverage plus(RouteCoverage more) {
    Map<String, Long> both = new TreeMap<>(leftOut);
    more.leftOut.forEach((reason, bytes) -> both.merge(reason, bytes, Long::sum));
    return new RouteCoverage(
        route,
        requests + more.requests,
        empty + more.empty,
        asText + more.asText,
        comparedBytes + more.comparedBytes,
        both);
  }
}
