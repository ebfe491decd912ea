package dev.hrrs.replayer.internal;

import dev.hrrs.replayer.internal.schedule.Timeline;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A run's time from its start, and the feeder's waits, which a stop cuts short. */
final class RunClock {

  private final Thread feeder = Thread.currentThread();
  private final Timeline timeline;
  private final BooleanSupplier senderHasFailed;
  private volatile boolean stopped;
  private boolean interrupted;
  private boolean started;
  private long startNanos;

  RunClock(Timeline timeline, BooleanSupplier senderHasFailed) {
    this.timeline = timeline;
    this.senderHasFailed = senderHasFailed;
  }

  /** By {@link System#nanoTime}; it may lie ahead. */
  void startAt(long nanos) {
    startNanos = nanos;
    started = true;
  }

  boolean hasStarted() {
    return started;
  }

  long startNanos() {
    return startNanos;
  }

  long elapsed() {
    return System.nanoTime() - startNanos;
  }

  /** Any thread may call it. */
  void stop() {
    stopped = true;
    LockSupport.unpark(feeder);
  }

  boolean isStopped() {
    return stopped;
  }

  /** Whether it was stopped, or can't go on. */
  boolean isCutShort() {
    return stopped || senderHasFailed.getAsBoolean();
  }

  boolean isOver() {
    return isCutShort() || (started && timeline.hasEnd() && timeline.isPastEnd(elapsed()));
  }

  void sleepUntil(long due) {
    for (long left = due - elapsed(); left > 0 && !stopped; left = due - elapsed()) {
      pause(left);
    }
  }

  /** It may end early. An interrupt stops the run. */
  void pause(long nanos) {
    LockSupport.parkNanos(this, nanos);
    if (Thread.interrupted()) {
      interrupted = true;
      stopped = true;
    }
  }

  void restoreInterrupt() {
    if (interrupted) {
      feeder.interrupt();
    }
  }
}
