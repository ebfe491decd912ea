package dev.hrrs.api;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How a store learns that one of its records has been dealt with, so that it can commit or delete
 * it. The store attaches one to the record with {@link Receipt#of}. Any thread may call it.
 */
@FunctionalInterface
public interface Acknowledgement {
  /**
   * Called once: when the record is in every output, has been answered, or was filtered out or
   * skipped. A run that fails or stops before that never calls it.
   */
  void acknowledge();

  /** Whether the store has given the record to another consumer, so that this one must leave it. */
  default boolean isRevoked() {
    return false;
  }

  /** Called right before the record is used. False if it is revoked; after true it must not be. */
  default boolean claim() {
    return true;
  }

  /**
   * Whether the store can wait for as long as a record takes. If not, as where a sender is blocked
   * meanwhile, a replay acknowledges a record when it has read it.
   */
  default boolean awaitsAnswer() {
    return true;
  }

  /** Where several consumers share an input, the time of the first record that any of them gets. */
  default @Nullable Instant origin() {
    return null;
  }
}
