package dev.hrrs.replayer.internal.session;

import dev.hrrs.rules.internal.values.Spot;
import java.util.HashMap;
import java.util.Map;

/**
 * Names the spots of one response, so that the same spot of another response gets the same name.
 */
final class Locators {
  private final Map<String, Integer> repeats = new HashMap<>();

  /** Outside JSON, it must be shown every spot that bears a name of interest, in order. */
  String next(Spot spot) {
    String path = spot.path();
    return spot.place() == Spot.Place.JSON
        ? path
        : path + "#" + repeats.merge(path, 1, Integer::sum);
  }
}
