package dev.hrrs.benchmarks;

import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The processor time of a process's living threads, as Linux counts it to the nanosecond. */
final class ThreadTimes {

  private ThreadTimes() {}

  static long nanos(Program process, Predicate<String> threadNames) throws IOException {
    long nanos = 0;
    try (Stream<Path> threads = Files.list(Path.of("/proc/" + process.pid() + "/task"))) {
      for (Path thread : threads.toList()) {
        try {
          if (threadNames.test(Files.readString(thread.resolve("comm")))) {
            nanos += Long.parseLong(Files.readString(thread.resolve("schedstat")).split(" ", 2)[0]);
          }
        } catch (NoSuchFileException ended) {
          // It was idle.
        }
      }
    }
    return nanos;
  }
}
