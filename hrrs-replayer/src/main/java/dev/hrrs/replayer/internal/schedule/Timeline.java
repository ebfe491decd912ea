package dev.hrrs.replayer.internal.schedule;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Gives each request its due time, in nanoseconds from the start. A position is where a request
 * would be with no ramp; the ramp then stretches the first positions.
 */
public final class Timeline {
  private static final double NANOS_PER_SECOND = 1e9;

  /** A century. Sums with the system's clock stay far from overflow. */
  private static final double LATEST = 100 * 365.25 * 86_400 * NANOS_PER_SECOND;

  private final Pace pace;
  private final double rampNanos;
  private final double maxWaitNanos;
  private final long endNanos;

  // Positions are counted from an anchor, so that rounding errors never add up.
  private double anchor;
  private long steps;
  private double recordedNanos;
  private @Nullable Instant previous;
  private double position;
  private double passStart;
  private long passRecords;

  public Timeline(LoadProfile load) {
    pace = load.pace();
    rampNanos = (double) load.ramp().toNanos();
    maxWaitNanos =
        load.maxWait() == null ? Double.POSITIVE_INFINITY : (double) load.maxWait().toNanos();
    endNanos = load.duration() == null ? Long.MAX_VALUE : load.duration().toNanos();
  }

  /** The recorded time that stands at the start, where that is not the first record's. */
  public void startFrom(Instant recorded) {
    previous = recorded;
  }

  /** Whether due times are promises, against which latency is measured. */
  public boolean isScheduled() {
    return pace instanceof Pace.Recorded || pace instanceof Pace.Fixed;
  }

  public boolean hasEnd() {
    return endNanos != Long.MAX_VALUE;
  }

  public boolean isPastEnd(long nanos) {
    return nanos >= endNanos;
  }

  /** The due time of the next request, which was recorded at {@code recorded}. */
  public long next(Instant recorded, long nowNanos) {
    if (pace instanceof Pace.Recorded recordedPace) {
      advanceByGap(recorded, recordedPace.speed());
    }
    long due = nextCopy(nowNanos);
    passStart = passRecords++ == 0 ? position : passStart;
    return due;
  }

  /**
   * The due time of another copy of that request: the same at the recorded pace, and the next one
   * at a rate.
   */
  public long nextCopy(long nowNanos) {
    if (pace instanceof Pace.Fixed fixed) {
      position = anchor + (double) steps++ * NANOS_PER_SECOND / fixed.perSecond();
    } else if (pace instanceof Pace.Capped capped) {
      double earliest =
          toPosition((double) nowNanos - Pace.Capped.SLACK_SECONDS * NANOS_PER_SECOND);
      if (anchor + (double) steps * NANOS_PER_SECOND / capped.perSecond() < earliest) {
        anchorAt(earliest);
      }
      position = anchor + (double) steps++ * NANOS_PER_SECOND / capped.perSecond();
    }
    return Math.round(Math.min(LATEST, toElapsed(position)));
  }

  private void advanceByGap(Instant recorded, double speed) {
    if (previous != null && recorded.isAfter(previous)) {
      double gap = (double) TimeUnit.NANOSECONDS.convert(Duration.between(previous, recorded));
      if (gap / speed > maxWaitNanos) {
        anchorAt(position + maxWaitNanos);
      } else {
        recordedNanos += gap;
      }
    }
    // A record from before the previous one goes at once, and does not turn the clock back.
    previous = previous == null || recorded.isAfter(previous) ? recorded : previous;
    position = anchor + recordedNanos / speed;
  }

  /** The seam of a loop gets the pass's mean gap: no pause, and no burst. */
  public void startNextPass() {
    if (pace instanceof Pace.Recorded recorded) {
      double span = position - passStart;
      // A pass that takes no time has no pace to keep, and is taken as one second long.
      anchorAt(
          position
              + (span > 0
                  ? span / (double) (passRecords - 1)
                  : Math.min(maxWaitNanos, NANOS_PER_SECOND / recorded.speed())));
      previous = null;
    }
    passRecords = 0;
  }

  /** Ends the first pass, and tells how many like it fit before the end. */
  public double passesUntilEnd() {
    if (pace instanceof Pace.Recorded) {
      startNextPass();
      return toPosition((double) endNanos) / anchor;
    }
    nextCopy(0);
    return toPosition((double) endNanos) / position;
  }

  /** A live input had nothing to give. Its next record is due now, and is not late. */
  public void resumeAt(long nowNanos) {
    double now = toPosition((double) nowNanos);
    if (pace instanceof Pace.Recorded) {
      anchorAt(now);
      previous = null;
    } else if (pace instanceof Pace.Fixed fixed
        && anchor + (double) steps * NANOS_PER_SECOND / fixed.perSecond() < now) {
      anchorAt(now);
    }
  }

  private void anchorAt(double newAnchor) {
    anchor = newAnchor;
    steps = 0;
    recordedNanos = 0;
  }

  /** While the pace rises evenly, the position grows with the square of the time. */
  private double toElapsed(double at) {
    return at < rampNanos / 2 ? Math.sqrt(2 * rampNanos * at) : at + rampNanos / 2;
  }

  private double toPosition(double elapsed) {
    return elapsed <= 0
        ? 0
        : elapsed < rampNanos ? elapsed * elapsed / (2 * rampNanos) : elapsed - rampNanos / 2;
  }
}
