package dev.hrrs.benchmarks;

import static java.util.Objects.requireNonNull;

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
 * Run from the top of a built checkout as {@code java -jar
 * testing/hrrs-benchmarks/target/benchmarks.jar NAME...}.
 */
public final class Benchmarks {
  /** A benchmark, given a scratch directory. */
  @FunctionalInterface
  private interface Benchmark {
    void run(Path scratch) throws Exception;
  }

  private static final Map<String, Benchmark> ALL =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("filter-get", FilterCost::smallGet),
              Map.entry("filter-post", FilterCost::largePost),
              Map.entry("filter-soak", FilterCost::soak),
              Map.entry("replay", ReplaySpeed::run),
              Map.entry("diff-rate", ReplaySpeed::diff),
              Map.entry("filter-cold", FilterCost::coldStart),
              Map.entry("pacing", ReplaySpeed::pacing),
              Map.entry("scaling", Scaling::run),
              Map.entry("correlation", CorrelationScaling::run),
              Map.entry("diff", DiffScaling::run),
              Map.entry("redaction", RedactionScaling::run),
              Map.entry("start-up", StartUp::run),
              Map.entry("distill", DistillSpeed::run),
              Map.entry("capture-file", CaptureSpeed::file),
              Map.entry("capture-large", CaptureSpeed::largeFile),
              Map.entry("capture-live", CaptureSpeed::live),
              Map.entry("proxy", ProxySpeed::run),
              Map.entry("postgresql", PostgresProxySpeed::run),
              Map.entry("telegrams", RouteSpeed::telegrams),
              Map.entry("mqtt", RouteSpeed::mqtt),
              Map.entry("stub", StubSpeed::run),
              Map.entry("kafka", KafkaCost::run)));

  static final int ROUNDS = Integer.getInteger("rounds", 3);

  /** This jar, from which peers and servers are started. */
  static final Path JAR = Path.of(System.getProperty("java.class.path")).toAbsolutePath();

  private Benchmarks() {}

  public static void main(String[] arguments) throws Exception {
    System.setProperty("project.root", ".");
    System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "off");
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
