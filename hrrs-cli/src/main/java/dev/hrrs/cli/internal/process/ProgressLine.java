package dev.hrrs.cli.internal.process;

import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.spi.Durations;
import dev.hrrs.streams.spi.Units;
import java.io.Closeable;
import java.util.Locale;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.TimeUnit;

/** A line on the terminal that shows how a replay is going. */
public final class ProgressLine implements SampleListener, Closeable {
  private static final long PERIOD_MILLIS = 500;

  private final long startNanos = System.nanoTime();
  private final Timer timer = new Timer("hrrs-progress", true);
  private Durations recent = new Durations();
  private long recentNanos = startNanos;
  private long requests;
  private long errors;
  private boolean closed;

  public ProgressLine() {
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            draw();
          }
        },
        PERIOD_MILLIS,
        PERIOD_MILLIS);
  }

  @Override
  public synchronized void accept(Sample sample) {
    requests++;
    errors += sample.isSuccess() ? 0 : 1;
    recent.add(sample.latency());
  }

  private synchronized void draw() {
    if (closed) {
      return;
    }
    long now = System.nanoTime();
    Console.status(
        String.format(
            Locale.ROOT,
            "%ds  %d requests  %d errors  now %.0f/s%s",
            TimeUnit.NANOSECONDS.toSeconds(now - startNanos),
            requests,
            errors,
            (double) recent.count() * 1e9 / (double) (now - recentNanos),
            recent.count() == 0 ? "" : ", p90 " + Units.format(recent.percentile(90))));
    recent = new Durations();
    recentNanos = now;
  }

  @Override
  public synchronized void close() {
    closed = true;
    timer.cancel();
    Console.status("");
  }
}
