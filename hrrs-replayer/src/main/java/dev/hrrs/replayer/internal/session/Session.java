package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * The requests of one user. Each waits for those before it, except the slow ones that it overtook
 * in the recording. Only the feeder touches it.
 */
final class Session {
  private static final int MAX_OVERLAPPING = 256;

  private static final class Earlier {
    final Step step;
    final Instant end;

    /** From then on, waiting for a successor implies waiting for this one. */
    Instant impliedFrom = Instant.MAX;

    Earlier(Step step, Instant end) {
      this.step = step;
      this.end = end;
    }
  }

  final int place;
  boolean named;
  private final List<Earlier> frontier = new ArrayList<>(2);

  Session(int place) {
    this.place = place;
  }

  /**
   * Puts a request at the end, and adds the steps that must come before it. One that took up to
   * {@code slow} is never overtaken.
   */
  void append(HttpRequestRecord record, Duration slow, Step step, List<Step> before) {
    RecordedResponse response = record.response();
    Duration took = response == null ? null : response.duration();
    Instant end =
        took != null && took.compareTo(slow) > 0 ? record.timestamp().plus(took) : Instant.MIN;
    frontier.removeIf(earlier -> !earlier.impliedFrom.isAfter(record.timestamp()));
    for (Earlier earlier : frontier) {
      if (!earlier.end.isAfter(record.timestamp())) {
        before.add(earlier.step);
        earlier.impliedFrom = end.isBefore(earlier.impliedFrom) ? end : earlier.impliedFrom;
      }
    }
    if (frontier.size() == MAX_OVERLAPPING) {
      frontier.remove(0);
    }
    frontier.add(new Earlier(step, end));
  }
}
