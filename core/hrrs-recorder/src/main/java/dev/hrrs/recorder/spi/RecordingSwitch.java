package dev.hrrs.recorder.spi;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Whether a recording is on. One with a duration or a limit turns itself off. */
public final class RecordingSwitch {
  private final AtomicReference<@Nullable Recording> current = new AtomicReference<>();

  /** One stretch of recording. */
  public final class Recording {
    private final long startNanos = System.nanoTime();
    private final @Nullable Duration duration;
    private final @Nullable AtomicLong remaining;
    private final @Nullable Double sample;
    private final @Nullable String name;

    private Recording(
        @Nullable String name,
        @Nullable Duration duration,
        @Nullable Long limit,
        @Nullable Double sample) {
      this.duration = duration;
      this.remaining = limit == null ? null : new AtomicLong(limit);
      this.sample = sample;
      this.name = name;
    }

    public @Nullable Double sample() {
      return sample;
    }

    /** Takes one record's place under the limit, if any is left. */
    public boolean takePlace() {
      long left = remaining == null ? 1 : remaining.decrementAndGet();
      if (left == 0) {
        current.compareAndSet(this, null);
      }
      return left >= 0;
    }

    private boolean isOver() {
      return duration != null && System.nanoTime() - startNanos >= duration.toNanos();
    }
  }

  /** The recording under way, or null. */
  public @Nullable Recording current() {
    Recording recording = current.get();
    if (recording != null && recording.isOver()) {
      current.compareAndSet(recording, null);
      return null;
    }
    return recording;
  }

  /** The name of the recording under way, if it has one. */
  public @Nullable String name() {
    Recording recording = current();
    return recording == null ? null : recording.name;
  }

  public void start(
      @Nullable String name,
      @Nullable Duration duration,
      @Nullable Long limit,
      @Nullable Double sample) {
    current.set(new Recording(name, duration, limit, sample));
  }

  public void stop() {
    current.set(null);
  }
}
