package dev.hrrs.net.spi;

import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** A timer on a loop that costs next to nothing to put off, as each request does. */
public final class Deadline {

  private final Loop loop;
  private final Runnable action;
  private @Nullable Future<?> wakeUp;
  private long wakeUpNanos;
  private long dueNanos;
  private boolean set;

  public Deadline(Loop loop, Runnable action) {
    this.loop = loop;
    this.action = action;
  }

  public void in(long nanos) {
    at(System.nanoTime() + Math.min(nanos, Long.MAX_VALUE / 4));
  }

  /** By {@link System#nanoTime}. */
  public void at(long nanos) {
    if (wakeUp != null && nanos - wakeUpNanos < 0) {
      cancel();
    }
    dueNanos = nanos;
    set = true;
    if (wakeUp == null) {
      wakeUpNanos = nanos;
      wakeUp = loop.schedule(nanos - System.nanoTime(), this::check);
    }
  }

  /** For one that will soon be set again. */
  public void clear() {
    set = false;
  }

  /** Also lets go of whatever the action holds. */
  public void cancel() {
    set = false;
    if (wakeUp != null) {
      wakeUp.cancel(false);
      wakeUp = null;
    }
  }

  private void check() {
    wakeUp = null;
    if (set && dueNanos - System.nanoTime() > 0) {
      at(dueNanos);
    } else if (set) {
      set = false;
      action.run();
    }
  }
}
