package dev.hrrs.cli.internal.gor;

import dev.hrrs.cli.internal.process.Console;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.IntSummaryStatistics;
import java.util.Locale;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;

/**
 * The lines of GoReplay's {@code --stats}: how many records were waiting for an output, each time
 * that one more came.
 */
final class QueueStats implements IntConsumer {
  private static final DateTimeFormatter GO_LOG =
      DateTimeFormatter.ofPattern("uuuu/MM/dd HH:mm:ss ", Locale.ROOT);

  private final String name;
  private final long periodMillis;
  private IntSummaryStatistics depths = new IntSummaryStatistics();
  private int latest;

  QueueStats(String name, long periodMillis) {
    this.name = name;
    this.periodMillis = periodMillis;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the executor ends.
  void start(ScheduledExecutorService clock) {
    log("latest,mean,max,count,count/second,gcount");
    clock.scheduleAtFixedRate(
        () -> log(endPeriod()), periodMillis, periodMillis, TimeUnit.MILLISECONDS);
  }

  @Override
  public synchronized void accept(int depth) {
    latest = depth;
    depths.accept(depth);
  }

  /** Threads stand for GoReplay's goroutines. */
  private synchronized String endPeriod() {
    String figures =
        latest
            + ","
            + (long) depths.getAverage()
            + ","
            + Math.max(0, depths.getMax())
            + ","
            + depths.getCount()
            + ","
            + depths.getCount() * 1000 / periodMillis
            + ","
            + Thread.activeCount();
    depths = new IntSummaryStatistics();
    latest = 0;
    return figures;
  }

  private void log(String figures) {
    Console.log(GO_LOG.format(ZonedDateTime.now(ZoneId.systemDefault())) + name + ":" + figures);
  }
}
