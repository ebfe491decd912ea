package dev.hrrs.benchmarks;

import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.Stream;

/** What a process took from its start to its successful end, as GNU time counts it. */
record Usage(double seconds, double cpuSeconds, long peakMegabytes, String err) {

  static Usage of(Path directory, Object... command) throws IOException, InterruptedException {
    Path counts = directory.resolve("usage.txt");
    Object[] timed =
        Stream.concat(
                Stream.of(Prerequisites.program("time"), "-f", "%U %S %M", "-o", counts),
                Arrays.stream(command))
            .toArray();
    long start = System.nanoTime();
    Program.Result result = Program.start(directory, timed).await(Duration.ofMinutes(15));
    double seconds = (double) (System.nanoTime() - start) / 1e9;
    if (result.code() != 0) {
      throw new IOException("it failed: " + result.err());
    }
    String[] figures = Files.readString(counts).strip().split(" ", -1);
    return new Usage(
        seconds,
        Double.parseDouble(figures[0]) + Double.parseDouble(figures[1]),
        Long.parseLong(figures[2]) >> 10,
        result.err());
  }

  /** The arguments are split at spaces. */
  static Usage ofJava(Path directory, String heap, String option, Path jar, String arguments)
      throws IOException, InterruptedException {
    return of(
        directory,
        Stream.concat(
                Stream.of(Program.JAVA, "-Xmx" + heap, option, jar),
                Arrays.stream(arguments.split(" ", -1)))
            .toArray());
  }

  static Usage ofHrrs(Path directory, String arguments) throws IOException, InterruptedException {
    return ofHrrs(directory, "128m", arguments);
  }

  static Usage ofHrrs(Path directory, String heap, String arguments)
      throws IOException, InterruptedException {
    return ofJava(directory, heap, "-jar", Program.packagedJar("hrrs"), arguments);
  }
}
