package dev.hrrs.benchmarks;

import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** How long help takes, beside a JVM that does nothing. */
final class StartUp {
  private static final int RUNS = 15;

  private StartUp() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    Map<String, List<Double>> seconds = new LinkedHashMap<>();
    for (int run = 0; run < RUNS; run++) {
      seconds
          .computeIfAbsent("java -version", unused -> new ArrayList<>())
          .add(Usage.of(scratch, Program.JAVA, "-version").seconds());
      for (String call : List.of("--help", "replay --help")) {
        seconds
            .computeIfAbsent("hrrs " + call, unused -> new ArrayList<>())
            .add(Usage.ofHrrs(scratch, call).seconds());
      }
    }
    seconds.forEach(
        (call, values) -> System.out.printf("%-19s %s s%n", call, Benchmarks.spread(values)));
  }
}
