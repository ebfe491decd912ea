package dev.hrrs.cli;

import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.report.DiffReports;
import dev.hrrs.replayer.internal.page.ReportFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a comparison lets pass, and where its findings go. */
final class FindingOptions {
  @Option(
      names = "--ignore",
      paramLabel = "PATH",
      description = "Such as $.meta, $..updatedAt or header:ETag.")
  List<String> ignored = new ArrayList<>();

  @Option(
      names = "--tolerance",
      paramLabel = "AMOUNT",
      description = "How far numbers may differ, such as 0.01 or 1%%.")
  @Nullable String tolerance;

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
  List<String> paths() throws IOException {
    List<String> paths = Stream.of(json, junit, page).filter(Objects::nonNull).toList();
    for (String path : paths) {
      if (!Files.isDirectory(Path.of(path).toAbsolutePath().resolveSibling("."))
          || Files.isDirectory(Path.of(path))) {
        throw new IOException(path + ": cannot write: name a file in a directory that exists");
      }
    }
    return paths;
  }

  Diff allow(Diff diff) {
    ignored.forEach(diff::ignore);
    return tolerance == null ? diff : diff.tolerance(tolerance);
  }

  /** Returns the exit code. */
  int report(DiffSummary summary, boolean standardOutputIsTaken) throws IOException {
    if (standardOutputIsTaken || Stream.of(json, junit, page).anyMatch("-"::equals)) {
      System.err.print(DiffReports.text(summary));
    } else {
      Console.print(DiffReports.text(summary));
    }
    write(json, DiffReports::json, summary);
    write(junit, DiffReports::junit, summary);
    write(page, DiffReports::html, summary);
    summary.errors().forEach(Console::warn);
    return !summary.errors().isEmpty()
        ? Launcher.COULD_NOT_RUN
        : summary.findings().isEmpty() ? Launcher.DONE : Launcher.ANSWER_IS_NO;
  }

  private static void write(
      @Nullable String name, Function<DiffSummary, String> form, DiffSummary summary)
      throws IOException {
    if ("-".equals(name)) {
      Console.print(form.apply(summary));
    } else if (name != null) {
      try (ReportFile file = new ReportFile(Path.of(name))) {
        file.text().append(form.apply(summary));
      }
    }
  }
}
