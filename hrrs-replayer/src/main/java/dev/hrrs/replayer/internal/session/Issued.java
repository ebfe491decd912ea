package dev.hrrs.replayer.internal.session;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * A value that a recorded response issued, and what each run's live response issued in its place.
 */
final class Issued {
  /** How surely a request that carries the value belongs to the session that got it. */
  enum Bond {
    NONE,
    LOOSE,
    FIRM
  }

  final @Nullable Session session;
  final Step step;

  /** Where a request that carries it must go in a split; -1 if any target will do. */
  final int place;

  final Bond bond;
  boolean isCookie;
  final AtomicReferenceArray<@Nullable String> live;

  Issued(@Nullable Session session, Step step, int place, Bond bond, int runs) {
    this.place = place;
    this.session = session;
    this.step = step;
    this.bond = bond;
    this.live = new AtomicReferenceArray<>(runs);
  }
}
