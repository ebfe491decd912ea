package dev.hrrs.replayer.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.codahale.metrics.Reservoir;
import com.codahale.metrics.Snapshot;
import dev.hrrs.replayer.spi.Durations;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Counts every value. Dropwizard's default keeps a sample of 1,028, and so loses the slowest. */
final class WholeRunReservoir extends Snapshot implements Reservoir {
  private final Durations durations = new Durations();

  @Override
  public synchronized void update(long nanos) {
    durations.add(nanos / 1000);
  }

  @Override
  public synchronized Snapshot getSnapshot() {
    WholeRunReservoir copy = new WholeRunReservoir();
    copy.durations.addAll(durations);
    return copy;
  }

  @Override
  public int size() {
    return (int) Math.min(Integer.MAX_VALUE, durations.count());
  }

  @Override
  public double getValue(double quantile) {
    return (double) durations.percentile(100 * quantile).toNanos();
  }

  @Override
  public long getMax() {
    return durations.max().toNanos();
  }

  @Override
  public long getMin() {
    return durations.min().toNanos();
  }

  @Override
  public double getMean() {
    return (double) durations.mean().toNanos();
  }

  @Override
  public double getStdDev() {
    return (double) durations.standardDeviation().toNanos();
  }

  /** The percentiles stand in for the values, which are not kept. */
  @Override
  public long[] getValues() {
    return IntStream.rangeClosed(1, 100)
        .mapToLong(percent -> durations.percentile(percent).toNanos())
        .toArray();
  }

  @Override
  public void dump(OutputStream out) {
    PrintStream lines = new PrintStream(out, true, UTF_8);
    Arrays.stream(getValues()).forEach(lines::println);
  }
}
