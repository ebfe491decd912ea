package dev.hrrs.benchmarks;

import dev.hrrs.records.Records;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** How long the launcher takes, beside the bare jar and a JVM that does nothing. */
final class StartUp {
  private static final int RUNS = 15;

  private StartUp() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    Traffic.write(Records.write(scratch.resolve("one.csv")), Traffic.records(0, 1));
    System.out.printf(
        "the first run, which fills the cache: %.1f s%n", launch(scratch, "--version"));
    Map<String, List<Double>> seconds = new LinkedHashMap<>();
    for (int run = 0; run < RUNS; run++) {
      seconds
          .computeIfAbsent("java -version", unused -> new ArrayList<>())
          .add(Usage.of(scratch, Program.JAVA, "-version").seconds());
      for (String call : List.of("replay --help", "replay --help-all", "inspect -i one.csv")) {
        seconds
            .computeIfAbsent("hrrs " + call, unused -> new ArrayList<>())
            .add(launch(scratch, call));
        seconds
            .computeIfAbsent("java -jar hrrs.jar " + call, unused -> new ArrayList<>())
            .add(Usage.ofHrrs(scratch, call).seconds());
      }
    }
    seconds.forEach(
        (call, values) -> System.out.printf("%-38s %s s%n", call, Benchmarks.spread(values)));
  }

  private static double launch(Path scratch, String call) throws IOException, InterruptedException {
    return Usage.of(
            scratch,
            Stream.concat(
                    Stream.of(
                        "env",
                        "XDG_CACHE_HOME=" + scratch,
                        Prerequisites.projectRoot().resolve("bin/hrrs")),
                    Stream.of(call.split(" ", -1)))
                .toArray())
        .seconds();
  }
}
