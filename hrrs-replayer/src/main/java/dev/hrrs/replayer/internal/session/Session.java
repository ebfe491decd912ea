package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The requests of one user, which go one after another. Only the feeder touches it. */
final class Session {
  /**
   * A request that took this long, such as a long poll, does not hold up those that overtook it.
   */
  private static final Duration SLOW = Duration.ofSeconds(1);

  final int target;
  boolean named;
  private @Nullable Step last;
  private @Nullable Step slow;
  private Instant slowEnd = Instant.MIN;

  Session(int target) {
    this.target = target;
  }

  /** Puts a request at the end, and adds the steps that must come before it. */
  void append(HttpRequestRecord record, Step step, List<Step> before) {
    if (last != null) {
      before.add(last);
    }
    if (slow != null && !record.timestamp().isBefore(slowEnd)) {
      before.add(slow);
      last = slow;
      slow = null;
    }
    RecordedResponse response = record.response();
    Duration took = response == null ? null : response.duration();
    if (took != null && took.compareTo(SLOW) > 0 && slow == null) {
      slow = step;
      slowEnd = record.timestamp().plus(took);
    } else {
      last = step;
    }
  }
}
