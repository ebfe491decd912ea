package dev.hrrs.replayer.internal.schedule;

/** What sets the time between requests. */
public sealed interface Pace {
  /** Enough that slow sessions don't hold up the others, and few enough for a small heap. */
  int MAX_WAITING = 10_000;

  /** How many requests may wait for a connection. */
  default int mayWait() {
    return MAX_WAITING;
  }

  /** The records' own times, sped up. */
  record Recorded(double speed) implements Pace {}

  /** An even rate that is kept, whatever the target does. */
  record Fixed(double perSecond) implements Pace {}

  /** An even rate that is never passed, as the original HRRS has it. */
  record Capped(double perSecond) implements Pace {
    /** The most time that is made up for, so that a late timer does not lower the rate. */
    static final double SLACK_SECONDS = 0.02;

    @Override
    public int mayWait() {
      return (int) Math.min(MAX_WAITING, perSecond * SLACK_SECONDS);
    }
  }

  /** As fast as the target answers. */
  record Unlimited() implements Pace {
    /** Just enough that no connection waits for the feeder. */
    @Override
    public int mayWait() {
      return 512;
    }
  }
}
