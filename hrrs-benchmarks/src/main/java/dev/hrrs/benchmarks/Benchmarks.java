package dev.hrrs.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Run from the top of a built checkout as {@code java -jar hrrs-benchmarks/target/benchmarks.jar
 * NAME...}.
 */
public final class Benchmarks {
  /** A benchmark, given a scratch directory. */
  @FunctionalInterface
  private interface Benchmark {
    void run(Path scratch) throws IOException, InterruptedException;
  }

  private static final Map<String, Benchmark> ALL =
      new TreeMap<>(
          Map.of(
              "filter-get",
              FilterCost::smallGet,
              "filter-post",
              FilterCost::largePost,
              "filter-soak",
              FilterCost::soak,
              "replay",
              ReplaySpeed::run,
              "distill",
              DistillSpeed::run,
              "capture-file",
              CaptureSpeed::file,
              "capture-live",
              CaptureSpeed::live,
              "proxy",
              ProxySpeed::run));

  private Benchmarks() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    System.setProperty("project.root", ".");
    List<String> names = arguments.length == 0 ? List.copyOf(ALL.keySet()) : List.of(arguments);
    if (!ALL.keySet().containsAll(names)) {
      System.err.println("the benchmarks are: " + String.join(", ", ALL.keySet()));
      System.exit(2);
    }
    System.out.printf(
        "Java %s, %d processors%n", Runtime.version(), Runtime.getRuntime().availableProcessors());
    for (String name : names) {
      Path scratch = Files.createTempDirectory("hrrs-benchmark");
      try {
        System.out.printf("%n%s%n", name);
        requireNonNull(ALL.get(name)).run(scratch);
      } finally {
        delete(scratch);
      }
    }
  }

  /** Starts a process. */
  @FunctionalInterface
  interface Starter {
    Program start() throws IOException;
  }

  /** How long a process takes, from its start to its successful end. */
  static double seconds(Starter starter) throws IOException, InterruptedException {
    long start = System.nanoTime();
    Program.Result result = starter.start().await();
    if (result.code() != 0) {
      throw new IOException("it failed: " + result.err());
    }
    return (double) (System.nanoTime() - start) / 1e9;
  }

  static double median(List<Double> values) {
    List<Double> sorted = values.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }

  /** The median, and the range around it. */
  static String spread(List<Double> values) {
    return String.format(
        Locale.ROOT,
        "%.2f (%.2f to %.2f)",
        median(values),
        Collections.min(values),
        Collections.max(values));
  }

  private static void delete(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
