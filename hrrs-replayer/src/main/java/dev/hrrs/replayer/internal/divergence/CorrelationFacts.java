package dev.hrrs.replayer.internal.divergence;

import java.util.Collection;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What correlation knows about one call.
 *
 * @param missing a value that went as recorded for want of a live one
 * @param unissuedToken whether it has a session cookie or token that no recorded response issued
 * @param shown its recorded values that an earlier response had shown
 * @param given the values that the user's options put into requests
 */
public record CorrelationFacts(
    @Nullable MissingValue missing,
    boolean unissuedToken,
    Set<String> shown,
    Collection<String> given) {
  /**
   * A value that has no live counterpart.
   *
   * @param description its place and its source, without the value
   * @param reachable false if another shard got it, or it was forgotten
   * @param unread why the answer that should have had it could not be read whole
   */
  public record MissingValue(
      String description, boolean id, boolean reachable, @Nullable String unread) {}
}
