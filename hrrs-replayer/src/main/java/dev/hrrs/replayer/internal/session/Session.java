package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.replayer.internal.cookies.CookieJars;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The requests of one user. Each waits for those before it, except the slow ones that it overtook
 * in the recording. But for {@link #diverge}, only the feeder touches it.
 */
final class Session {
  private static final int MAX_OVERLAPPING = 256;

  private static final class Earlier {
    final StepCompletion step;
    final Instant end;

    /** From then on, waiting for a successor implies waiting for this one. */
    Instant impliedFrom = Instant.MAX;

    Earlier(StepCompletion step, Instant end) {
      this.step = step;
      this.end = end;
    }
  }

  /**
   * A browser's requests overlap, and putting them in a row would make up latency. With no schedule
   * only long polls may.
   */
  private static final Duration SLOW_ON_SCHEDULE = Duration.ofMillis(20);

  private static final Duration SLOW = Duration.ofSeconds(1);

  final int place;
  boolean named;
  @Nullable CookieJars jars;

  /** Its number among the recorded users who get test accounts. */
  @Nullable Integer user;

  /** Its last write, if that may have created a row which no response has shown yet. */
  @Nullable RecordedWrite unseenCreation;

  private @Nullable Map<String, ValueBinding> recentExtracts;
  private final BitSet divergedRuns = new BitSet(0);
  private final List<Earlier> frontier = new ArrayList<>(2);

  Session(int place) {
    this.place = place;
  }

  /** Puts a request at the end, and adds the steps that must come before it. */
  void append(
      HttpRequestRecord record,
      boolean scheduled,
      StepCompletion step,
      Collection<StepCompletion> before) {
    Duration slow = scheduled ? SLOW_ON_SCHEDULE : SLOW;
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

  Map<String, ValueBinding> recentExtracts() {
    recentExtracts = recentExtracts == null ? LearningPlanner.newRecentExtracts() : recentExtracts;
    return recentExtracts;
  }

  /** Returns whether that run had kept to the recording until now. */
  synchronized boolean diverge(int run, boolean harmless) {
    boolean first = !divergedRuns.get(run);
    divergedRuns.set(run, !first || !harmless);
    return first;
  }
}
