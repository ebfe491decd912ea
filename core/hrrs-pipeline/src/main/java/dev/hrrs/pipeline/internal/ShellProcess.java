package dev.hrrs.pipeline.internal;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A command in the system's shell. Its standard error is ours. */
final class ShellProcess {
  private ShellProcess() {}

  /** With a null {@code directory} it runs in ours. */
  static Process start(String command, @Nullable Path directory) throws IOException {
    return new ProcessBuilder(
            File.separatorChar == '\\'
                ? List.of("cmd", "/c", command)
                : List.of("/bin/sh", "-c", command))
        .directory(directory == null ? null : directory.toFile())
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  /** Null if it has not exited in time. */
  static @Nullable Integer exitCode(Process process, Duration patience) {
    try {
      return process.waitFor(patience.toNanos(), TimeUnit.NANOSECONDS) ? process.exitValue() : null;
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      return null;
    }
  }

  static void kill(Process process) {
    kill(process.toHandle());
  }

  /** Parents go first, since a shell that outlives its child prints "Killed". */
  private static void kill(ProcessHandle process) {
    List<ProcessHandle> children = process.children().toList();
    process.destroyForcibly();
    children.forEach(ShellProcess::kill);
  }
}
