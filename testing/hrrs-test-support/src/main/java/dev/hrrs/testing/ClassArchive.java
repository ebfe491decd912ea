package dev.hrrs.testing;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Has {@code bin/hrrs} make its archive of classes, beside the jar. */
final class ClassArchive {
  private static boolean searched;
  private static @Nullable Path found;

  private ClassArchive() {}

  /** Null where the launcher cannot run. */
  static synchronized @Nullable Path find() throws IOException {
    if (!searched && File.separatorChar == '/') {
      searched = true;
      Path cache =
          Files.createDirectories(
              Program.packagedJar("hrrs")
                  .resolveSibling("launcher-cache")
                  .resolve(Runtime.version().toString()));
      ProcessBuilder launcher =
          new ProcessBuilder(
                  "sh",
                  Prerequisites.projectRoot().resolve("bin/hrrs").toString(),
                  "replay",
                  "--help")
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD);
      launcher
          .environment()
          .putAll(
              Map.of(
                  "XDG_CACHE_HOME",
                  cache.toString(),
                  "JAVA_HOME",
                  System.getProperty("java.home")));
      // Several JVMs of tests may be here at once.
      try (FileChannel turns =
              FileChannel.open(
                  cache.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
          FileLock turn = turns.lock()) {
        launcher.start().onExit().join();
        try (Stream<Path> files = Files.walk(cache)) {
          found = files.filter(file -> file.toString().endsWith(".jsa")).findFirst().orElse(null);
        }
      }
    }
    return found;
  }
}
