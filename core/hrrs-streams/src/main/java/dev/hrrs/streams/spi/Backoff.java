package dev.hrrs.streams.spi;

import java.time.Duration;

/** Pauses that double, for whatever is tried again. */
public final class Backoff {
  private final Duration first;
  private final Duration longest;
  private Duration next;

  public Backoff(Duration first, Duration longest) {
    this.first = first;
    this.longest = longest;
    next = first;
  }

  /** For a connection or a request. */
  public static Backoff brief() {
    return new Backoff(Duration.ofMillis(50), Duration.ofSeconds(2));
  }

  public Duration next() {
    Duration pause = next;
    next = pause.multipliedBy(2).compareTo(longest) < 0 ? pause.multipliedBy(2) : longest;
    return pause;
  }

  public void reset() {
    next = first;
  }
}
