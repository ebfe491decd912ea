package dev.hrrs.benchmarks;

import dev.hrrs.testing.Nginx;
import dev.hrrs.testing.Program;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A load generator that is frozen between its turns. A shared machine's speed changes from second
 * to second, so only short turns let rivals meet the same noise.
 */
final class Contender implements Closeable {

  private static final Duration TURN = Duration.ofMillis(700);

  final String name;
  private final Program process;
  private final List<Double> perCpuSecond = new ArrayList<>();

  Contender(String name, Program process, Duration warmUp)
      throws IOException, InterruptedException {
    this.name = name;
    this.process = process;
    Thread.sleep(warmUp.toMillis());
    signal("STOP");
  }

  private void signal(String signal) throws IOException, InterruptedException {
    if (new ProcessBuilder("sh", "-c", "kill -" + signal + " " + process.pid()).start().waitFor()
        != 0) {
      throw new IOException(name + " has ended: " + process.errSoFar());
    }
  }

  void takeTurn(Nginx target) throws IOException, InterruptedException {
    long requests = target.requests();
    long nanos = ThreadTimes.nanos(process, thread -> true);
    signal("CONT");
    Thread.sleep(TURN.toMillis());
    signal("STOP");
    long spent = ThreadTimes.nanos(process, thread -> true) - nanos;
    perCpuSecond.add((double) (target.requests() - requests) * 1e9 / (double) spent);
  }

  double median() {
    return Benchmarks.median(perCpuSecond);
  }

  /** Turn by turn. */
  List<Double> sharesOf(Contender peer) {
    return IntStream.range(0, perCpuSecond.size())
        .mapToObj(turn -> perCpuSecond.get(turn) / peer.perCpuSecond.get(turn))
        .toList();
  }

  @Override
  public void close() throws IOException {
    process.close();
  }
}
