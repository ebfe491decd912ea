package dev.hrrs.cli.internal.options;

import dev.hrrs.api.Accounting;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.report.DiffReports;
import dev.hrrs.report.spi.ReportFile;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a comparison lets pass, and where its findings go. */
public final class FindingOptions {
  @Option(
      names = "--ignore",
      paramLabel = "PATH",
      description = "Such as $.meta, $..updatedAt or header:ETag.")
  List<String> ignored = new ArrayList<>();

  @Option(
      names = "--same",
      paramLabel = "A=B",
      description = "Take these two values for equal, such as the names of two databases.")
  List<String> same = new ArrayList<>();

  @Option(
      names = "--tolerance",
      paramLabel = "AMOUNT",
      description = "How far numbers may differ, such as 0.01 or 1%%.")
  @Nullable String tolerance;

  @Option(
      names = "--allow-mismatches",
      paramLabel = "SHARE",
      converter = Share.class,
      description =
          "The run is inconclusive if the baselines answer more requests than this otherwise than"
              + " recorded (10%%).")
  @Nullable Double allowedMismatches;

  @Option(
      names = "--fail-if",
      paramLabel = "CONDITION",
      description = "Exit 1 if the candidate is slower in a group: 'slowdown>20%%'.")
  public List<String> gates = new ArrayList<>();

  @Option(
      names = {"--json", "--summary"},
      paramLabel = "FILE",
      description = "Findings and noise as JSON; - for standard output.")
  @Nullable String json;

  @Option(
      names = "--junit",
      paramLabel = "FILE",
      description = "JUnit XML, with a test case for each group.")
  @Nullable String junit;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "One page with the values side by side.")
  @Nullable String page;

  /** Each is checked now, so that a mistyped one does not cost a whole run. */
  public List<String> paths() throws IOException {
    List<String> paths = Stream.of(json, junit, page).filter(Objects::nonNull).toList();
    for (String path : paths) {
      if (!Files.isDirectory(Path.of(path).toAbsolutePath().resolveSibling("."))
          || Files.isDirectory(Path.of(path))) {
        throw new IOException(path + ": cannot write: name a file in a directory that exists");
      }
    }
    return paths;
  }

  public boolean hasReports() {
    return json != null || junit != null || page != null;
  }

  public Diff applyTo(Diff diff, List<String> descriptors) throws IOException {
    ignored.forEach(diff::ignore);
    same.forEach(diff::same);
    gates.forEach(diff::failIf);
    Optional.ofNullable(allowedMismatches).ifPresent(diff::allowMismatches);
    for (String file : descriptors) {
      diff.descriptors(Path.of(file));
    }
    return tolerance == null ? diff : diff.tolerance(tolerance);
  }

  /** So that a run which is killed leaves no earlier run's pass behind. */
  public void reportStart() throws IOException {
    reportSoFar(
        new DiffSummary(
            new Accounting(0, 0, Map.of()),
            0,
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            Map.of()));
  }

  /** Rewrites the files. A pipe or a device gets only the final report. */
  public void reportSoFar(DiffSummary summary) throws IOException {
    writeFiles(summary.withError("the comparison has not ended"), FindingOptions::isFile);
  }

  private static boolean isFile(String name) {
    Path path = Path.of(name);
    return !name.equals("-")
        && (Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS)
            || Files.notExists(path, LinkOption.NOFOLLOW_LINKS));
  }

  private void writeFiles(DiffSummary summary, Predicate<String> wanted) throws IOException {
    write(json, wanted, () -> DiffReports.json(summary));
    write(junit, wanted, () -> DiffReports.junit(summary));
    write(page, wanted, () -> DiffReports.html(summary));
  }

  /** Returns the exit code. */
  public int report(DiffSummary summary, boolean standardOutputIsTaken) throws IOException {
    if (standardOutputIsTaken || Stream.of(json, junit, page).anyMatch("-"::equals)) {
      System.err.print(DiffReports.text(summary));
    } else {
      Console.print(DiffReports.text(summary));
    }
    writeFiles(summary, name -> true);
    summary.errors().forEach(Console::warn);
    return !summary.errors().isEmpty()
        ? Launcher.COULD_NOT_RUN
        : summary.findings().isEmpty() ? Launcher.DONE : Launcher.ANSWER_IS_NO;
  }

  private static void write(
      @Nullable String name, Predicate<String> wanted, Supplier<String> report) throws IOException {
    if (name == null || !wanted.test(name)) {
      return;
    }
    if (name.equals("-")) {
      Console.print(report.get());
      return;
    }
    // A file is replaced at once, so that whoever reads it meanwhile sees a whole report.
    Path path = Path.of(name).toAbsolutePath();
    boolean replaces = isFile(name) && Files.isWritable(path.resolveSibling("."));
    Path draft = replaces ? path.resolveSibling(".new-" + path.getFileName()) : Path.of(name);
    try (ReportFile file = new ReportFile(draft)) {
      if (replaces
          && Files.exists(path)
          && path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
        Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(path));
      }
      file.text().append(report.get());
    }
    if (replaces) {
      replace(path, draft);
    }
  }

  /** A file that is mounted into a container can only be written over. */
  private static void replace(Path path, Path draft) throws IOException {
    try {
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    } catch (FileSystemException mountPoint) {
      try (OutputStream out = Files.newOutputStream(path)) {
        Files.copy(draft, out);
      }
      Files.delete(draft);
    }
  }

  static final class Share extends FlagValues.Parsed<Double> {
    Share() {
      super(Units::share);
    }
  }
}
