package dev.hrrs.replayer.internal.session;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which runs of one record have finished. A record is run once for each copy and target. Guarded by
 * {@link Turnstile}.
 */
final class Step {
  final BitSet finished = new BitSet(1);
  @Nullable Map<Integer, List<Turnstile.Waiter>> waiters;
}
