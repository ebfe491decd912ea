package dev.hrrs.pipeline.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.streams.spi.HoldingReader;
import dev.hrrs.streams.spi.TimeOrderedReader;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Gives each record when it is due by its recorded time, as if it were happening now. */
public final class PacedReader extends HoldingReader {
  private static final Duration POLL = Duration.ofMillis(50);

  /**
   * How fast, and how often.
   *
   * @param maxWait the longest pause, at that speed; null if there is no limit
   */
  public record Pace(double speed, boolean loop, @Nullable Duration maxWait) {}

  private final TwoStepStore.Opening<HttpRequestRecordReader> passes;
  private final Pace pace;
  private final BooleanSupplier stopped;
  private final boolean canLeaveUnread;
  private final ReasonCounts skippedBefore = new ReasonCounts();
  private HttpRequestRecordReader pass;
  private @Nullable HttpRequestRecord next;
  private @Nullable Instant latest;
  private long dueNanos;
  private boolean ended;

  /**
   * At a stop, an input that is {@code repeatable} ends there, and any other gives what it holds at
   * once.
   */
  public PacedReader(
      TwoStepStore.Opening<HttpRequestRecordReader> passes,
      Pace pace,
      boolean repeatable,
      BooleanSupplier stopped)
      throws IOException {
    this.passes = passes;
    this.pace = pace;
    this.stopped = stopped;
    canLeaveUnread = repeatable;
    pass = inOrder();
  }

  private HttpRequestRecordReader inOrder() throws IOException {
    return TimeOrderedReader.forReplay(
        passes.open(), TimeOrderedReader.DEFAULT_SPAN, TimeOrderedReader.DEFAULT_BYTES);
  }

  @Override
  protected boolean awaitHeld(Duration timeout) throws IOException {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (!ended) {
      if (canLeaveUnread && stopped.getAsBoolean()) {
        next = null;
        ended = true;
      } else if (next == null) {
        if (!pass.awaitNext(timeout)) {
          return false;
        }
        fetch();
      } else {
        long now = System.nanoTime();
        if (now - dueNanos >= 0 || stopped.getAsBoolean()) {
          return true;
        }
        if (now - deadline >= 0) {
          return false;
        }
        LockSupport.parkNanos(Math.min(POLL.toNanos(), Math.min(dueNanos - now, deadline - now)));
      }
    }
    return true;
  }

  private void fetch() throws IOException {
    next = take(pass);
    if (next != null) {
      schedule(next.timestamp());
    } else if (pace.loop() && latest != null) {
      HttpRequestRecordReader over = pass;
      pass = inOrder();
      skippedBefore.addAll(over.skipped());
      over.close();
      latest = null;
    } else {
      ended = true;
    }
  }

  /** From the due time of the one before, so that delays don't add up. */
  private void schedule(Instant time) {
    if (latest == null) {
      dueNanos = System.nanoTime();
      latest = time;
    } else if (time.isAfter(latest)) {
      long pause =
          (long)
              Math.min(
                  Long.MAX_VALUE / 8.0,
                  TimeUnit.NANOSECONDS.convert(Duration.between(latest, time)) / pace.speed());
      Duration longest = pace.maxWait();
      dueNanos += longest == null ? pause : Math.min(pause, longest.toNanos());
      latest = time;
    }
  }

  @Override
  protected @Nullable HttpRequestRecord readHeld() throws IOException {
    while (!awaitHeld(POLL)) {
      // Each round notices a request to stop.
    }
    HttpRequestRecord record = next;
    next = null;
    return record;
  }

  @Override
  public Map<String, Long> skipped() {
    ReasonCounts all = new ReasonCounts();
    all.addAll(skippedBefore.snapshot());
    all.addAll(pass.skipped());
    return all.snapshot();
  }

  @Override
  protected void closeSource() throws IOException {
    pass.close();
  }
}
