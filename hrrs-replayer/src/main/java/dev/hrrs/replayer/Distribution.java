package dev.hrrs.replayer;

import java.time.Duration;

/** Durations, kept to three significant digits. Every figure of an empty one is zero. */
public interface Distribution {
  long count();

  /** The duration that {@code percent} of all, from 0 to 100, are at or below. */
  Duration percentile(double percent);

  Duration mean();

  Duration max();
}
