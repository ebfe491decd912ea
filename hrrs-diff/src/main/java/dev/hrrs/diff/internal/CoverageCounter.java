package dev.hrrs.diff.internal;

import dev.hrrs.diff.RouteCoverage;
import dev.hrrs.replayer.spi.SampleStatistics;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;

/** Adds up how much of each route was compared. */
public final class CoverageCounter {

  private static final int MAX_NAMED = 10;
  private static final int LONGEST_TOKEN = 200;

  private final Map<String, RouteCoverage> routes = new TreeMap<>();

  public void add(RouteCoverage request) {
    boolean fits =
        routes.size() <= SampleStatistics.DEFAULT_MAX_GROUPS || routes.containsKey(request.route());
    String route = fits ? request.route() : SampleStatistics.OTHER;
    routes.put(
        route,
        routes.getOrDefault(route, new RouteCoverage(route, 0, 0, 0, 0, Map.of())).plus(request));
  }

  /** {@code excused} has the bytes that turned out to be noise after all. */
  public List<RouteCoverage> list(Map<String, Long> excused) {
    return routes.values().stream()
        .map(
            route -> {
              long bytes = Math.min(route.comparedBytes(), excused.getOrDefault(route.route(), 0L));
              return bytes == 0
                  ? route
                  : route.plus(
                      new RouteCoverage("", 0, 0, 0, -bytes, Map.of(RouteCoverage.NOISE, bytes)));
            })
        .toList();
  }

  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    name(
            route ->
                (route.empty() > 0 && route.comparedBytes() == 0)
                    || route.empty() == route.requests(),
            route -> route.route() + " (" + String.join(", ", route.leftOut().keySet()) + ")")
        .ifPresent(names -> warnings.add("nothing was left to compare in the bodies of " + names));
    name(
            route ->
                route.empty() < route.requests()
                    && route.leftOut().getOrDefault(RouteCoverage.NOISE, 0L)
                        > Math.max(4 * route.comparedBytes(), LONGEST_TOKEN * route.requests()),
            RouteCoverage::route)
        .ifPresent(
            names -> warnings.add("the baselines differ in over 80% of the bodies of " + names));
    name(
            route -> route.leftOut().containsKey(RouteCoverage.CUT) && route.comparedBytes() > 0,
            RouteCoverage::route)
        .ifPresent(
            names ->
                warnings.add("bodies were cut, and compared only as far as they go, in " + names));
    name(route -> route.asText() > 0, RouteCoverage::route)
        .ifPresent(
            names ->
                warnings.add(
                    "bodies were too large or too deep for their structure to be read, and were"
                        + " compared as text, in "
                        + names
                        + "; more heap raises the limit on size"));
    return warnings;
  }

  private Optional<String> name(
      Predicate<RouteCoverage> wanted, Function<RouteCoverage, String> name) {
    List<String> names = routes.values().stream().filter(wanted).map(name).toList();
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(
            String.join(", ", names.subList(0, Math.min(MAX_NAMED, names.size())))
                + (names.size() > MAX_NAMED ? " and " + (names.size() - MAX_NAMED) + " more" : ""));
  }
}
