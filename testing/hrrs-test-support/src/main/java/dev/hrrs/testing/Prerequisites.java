package dev.hrrs.testing;

import static java.util.Objects.requireNonNullElse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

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
    String searchPath =
        environment.getOrDefault("PATH", "")
            + File.pathSeparator
            + "/usr/sbin"
            + postgresDirectories();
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

  /** Debian keeps the server's programs off the path. */
  private static String postgresDirectories() {
    File[] versions = requireNonNullElse(new File("/usr/lib/postgresql").listFiles(), new File[0]);
    return Arrays.stream(versions)
        .sorted()
        .map(version -> File.pathSeparator + version + "/bin")
        .collect(Collectors.joining());
  }

  /** A loopback port that was free a moment ago, for a server that can't choose its own. */
  public static int freePort() throws IOException {
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return probe.getLocalPort();
    }
  }

  /** Makes a named pipe. */
  public static Path fifo(Path path) throws IOException, InterruptedException {
    if (new ProcessBuilder(program("mkfifo").toString(), path.toString()).start().waitFor() != 0) {
      throw new IOException("mkfifo failed for " + path);
    }
    return path;
  }
}
