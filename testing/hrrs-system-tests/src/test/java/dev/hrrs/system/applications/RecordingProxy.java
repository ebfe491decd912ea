package dev.hrrs.system.applications;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code hrrs proxy} before an application. It records below target/, to look at after a run. */
final class RecordingProxy implements AutoCloseable {
  private static final Pattern LISTENING = Pattern.compile("listening on port (\\d+)\\R");

  private final Path file;
  private final Program process;

  RecordingProxy(String name, String target) throws IOException {
    Path directory =
        Files.createDirectories(
            Prerequisites.projectRoot().resolve("testing/hrrs-system-tests/target/recordings"));
    file = directory.resolve(name);
    // The proxy would append to the last run's.
    Files.deleteIfExists(file);
    process =
        Program.jar(directory, "hrrs", "proxy", "--listen", 0, "--target", target, "-o", file);
  }

  /** Waits until the proxy listens. */
  String url() throws IOException {
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> assertThat(process.errSoFar()).containsPattern(LISTENING));
    Matcher line = LISTENING.matcher(process.errSoFar());
    return "http://localhost:" + line.results().findFirst().orElseThrow().group(1);
  }

  Recording finish() throws IOException, InterruptedException {
    process.terminate();
    Program.Result result = process.await();
    assertThat(result.code()).as(result.err()).isZero();
    return new Recording(file);
  }

  @Override
  public void close() throws IOException {
    process.close();
  }
}
