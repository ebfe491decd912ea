package dev.hrrs.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Finds what a test needs from outside the build, or skips the test and says why. */
public final class Prerequisites {
  private Prerequisites() {}

  /** The checkout's top directory. */
  public static Path projectRoot() {
    return Path.of(System.getProperty("project.root", "..")).toAbsolutePath().normalize();
  }

  /** A real file from the samples kept beside the checkout, which are not part of the project. */
  public static Path sample(String name) {
    Path file = projectRoot().resolveSibling("shared").resolve("samples").resolve(name);
    assumeTrue(Files.exists(file), "the sample file " + file + " is absent");
    return file;
  }

  /** A program from a system package. Its absence skips the test, or fails it if CI=true. */
  public static Path program(String name) {
    return program(name, System.getenv());
  }

  static Path program(String name, Map<String, String> environment) {
    String searchPath = environment.getOrDefault("PATH", "") + File.pathSeparator + "/usr/sbin";
    for (String directory : searchPath.split(File.pathSeparator, -1)) {
      Path candidate = Path.of(directory, name);
      if (Files.isRegularFile(candidate) && Files.isExecutable(candidate)) {
        return candidate;
      }
    }
    String reason = name + " is not installed";
    if ("true".equals(environment.get("CI"))) {
      throw new AssertionError(reason + ", and CI must run every test");
    }
    return org.junit.jupiter.api.Assumptions.abort(reason);
  }

  /** Makes a named pipe. */
  public static Path fifo(Path path) throws IOException, InterruptedException {
    if (new ProcessBuilder(program("mkfifo").toString(), path.toString()).start().waitFor() != 0) {
      throw new IOException("mkfifo failed for " + path);
    }
    return path;
  }
}
