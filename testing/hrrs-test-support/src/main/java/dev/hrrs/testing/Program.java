package dev.hrrs.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A process that a test starts, with its output kept in files, and that is ended with the test. */
public final class Program implements AutoCloseable {
  /** How a process ended. */
  public record Result(int code, String out, String err) {}

  /** The Java that runs the tests. */
  public static final Path JAVA = Path.of(System.getProperty("java.home"), "bin", "java");

  private final Process process;
  private final Path out;
  private final Path err;

  private Program(Path directory, List<String> command) throws IOException {
    out = Files.createTempFile("hrrs-test", ".out");
    err = Files.createTempFile("hrrs-test", ".err");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    // The JVM announces these on standard error, which tests compare.
    builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
    process = builder.start();
  }

  public static Program start(Path directory, Object... command) throws IOException {
    return new Program(directory, Arrays.stream(command).map(String::valueOf).toList());
  }

  public static Program java(Path directory, Object... arguments) throws IOException {
    List<Object> command = new ArrayList<>(List.of(JAVA));
    command.addAll(compilerFlags());
    Collections.addAll(command, arguments);
    return start(directory, command.toArray());
  }

  /** This JVM's choice of JIT compilers and verifier, which holds for those that it starts too. */
  public static List<String> compilerFlags() {
    return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(
            flag ->
                flag.matches(
                    "-XX:(TieredStopAtLevel=.|.UnlockDiagnosticVMOptions|.BytecodeVerificationRemote)"))
        .toList();
  }

  /** Starts one of the packaged jars, such as {@code hrrs-replayer}. */
  public static Program jar(Path directory, String name, Object... arguments) throws IOException {
    return java(
        directory,
        Stream.of(List.of("-Xmx128m"), jarFlags(name), Arrays.asList(arguments))
            .flatMap(List::stream)
            .toArray());
  }

  /**
   * Ends in the jar. Tests start {@code hrrs.jar} a thousand times, so they share the launcher's
   * archive of its classes.
   */
  public static List<String> jarFlags(String name) throws IOException {
    Path archive = name.equals("hrrs") && !compilerFlags().isEmpty() ? ClassArchive.find() : null;
    return Stream.concat(
            Stream.ofNullable(archive).map(file -> "-XX:SharedArchiveFile=" + file),
            Stream.of("-jar", packagedJar(name).toString()))
        .toList();
  }

  public static Path packagedJar(String name) {
    return Prerequisites.projectRoot().resolve("hrrs-cli/target/" + name + ".jar");
  }

  public long pid() {
    return process.pid();
  }

  /** The processor time of all its threads so far, the kernel's share included. */
  public Duration cpuTime() {
    return process.info().totalCpuDuration().orElseThrow();
  }

  public OutputStream input() {
    return process.getOutputStream();
  }

  public String outSoFar() throws IOException {
    return new String(Files.readAllBytes(out), UTF_8);
  }

  public String errSoFar() throws IOException {
    return new String(Files.readAllBytes(err), UTF_8);
  }

  /** Waits for standard output to match, and returns the match's first group. */
  public String awaitOutput(String regex) throws IOException, InterruptedException {
    return awaitText(out, regex);
  }

  private String awaitText(Path file, String regex) throws IOException, InterruptedException {
    for (int tries = 0; tries < 2400 && process.isAlive(); tries++) {
      Matcher match = Pattern.compile(regex).matcher(new String(Files.readAllBytes(file), UTF_8));
      if (match.find()) {
        return match.group(1);
      }
      Thread.sleep(50);
    }
    throw new AssertionError("no " + regex + " in: " + outSoFar() + Files.readString(err));
  }

  /** The same for standard error. */
  public String awaitError(String regex) throws IOException, InterruptedException {
    return awaitText(err, regex);
  }

  /** Sends SIGTERM, and leaves the process's input open. */
  public void terminate() {
    process.toHandle().destroy();
  }

  /** Sends SIGKILL. */
  public void kill() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }

  public Result await() throws IOException, InterruptedException {
    return await(Duration.ofSeconds(150));
  }

  public Result await(Duration patience) throws IOException, InterruptedException {
    try (Program self = this) {
      if (!process.waitFor(patience.toSeconds(), TimeUnit.SECONDS)) {
        throw new AssertionError("the process did not end: " + Files.readString(err));
      }
      return new Result(
          process.exitValue(), outSoFar(), new String(Files.readAllBytes(err), UTF_8));
    }
  }

  @Override
  public void close() throws IOException {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly();
    Files.deleteIfExists(out);
    Files.deleteIfExists(err);
  }
}
