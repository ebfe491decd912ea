package dev.hrrs.replayer.internal.session;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one record is tied to the others. It is worked out from the recording alone, once for all its
 * runs.
 *
 * @param target where it goes, if the load is split
 * @param step null if nothing can come to wait for it
 * @param uses the issued values that its request carries
 * @param cookies those of them that are cookies, by name
 */
public record Links(
    int target,
    @Nullable Step step,
    List<Step> before,
    ValueKey.Resource resource,
    Map<ValueKey, Issued> uses,
    List<Lesson> lessons,
    Map<String, Issued> cookies) {
  /** The target of a record that another shard sends. */
  public static final int ELSEWHERE = -1;

  private static final ValueKey.Resource NO_RESOURCE = new ValueKey.Resource("", false);

  /**
   * A value to learn from the live response. If that does not renew a cookie, the one that it
   * {@code replaces} still holds.
   */
  record Lesson(Offer offer, Issued issued, @Nullable Issued replaces) {}

  static Links none(int target) {
    return new Links(target, null, List.of(), NO_RESOURCE, Map.of(), List.of(), Map.of());
  }

  /** The heap that it holds, roughly. */
  public long footprint() {
    return 64L * uses.size() + 400L * lessons.size();
  }
}
