package dev.hrrs.cli;

import dev.hrrs.cli.internal.options.HelpOptions;
import dev.hrrs.cli.internal.options.ReportOptions;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Signals;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.PipelineInputs;
import dev.hrrs.pipeline.spi.StopControl;
import dev.hrrs.records.spi.RecordInputs;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.report.Results;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code hrrs report}. */
@Command(
    name = "report",
    description = "Make any report from the results files of earlier replays.",
    customSynopsis = "${COMMAND-FULL-NAME} RESULTS... [OPTIONS]",
    footer = {
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} run.results --report run.html",
      "  ${COMMAND-FULL-NAME} nodes/*.results --fail-if 'p99>1s' -oj all.csv"
    })
final class ReportCommand implements Callable<Integer> {
  @Mixin HelpOptions help = new HelpOptions();

  @Parameters(
      paramLabel = "RESULTS",
      description = "Files from replay --results. Several are merged.")
  List<String> files = new ArrayList<>();

  @Option(
      names = {"-i", "--inputUri"},
      paramLabel = "RESULTS",
      description = "The same, as a flag.")
  List<String> flagged = new ArrayList<>();

  @Option(names = "--strict", description = "Stop at the first damaged line.")
  boolean strict;

  @ArgGroup(validate = false, heading = "%nReports:%n")
  ReportOptions reports = new ReportOptions();

  @Override
  public Integer call() throws IOException {
    List<String> locations = Stream.concat(files.stream(), flagged.stream()).toList();
    if (locations.isEmpty() || !RecordInputs.areFiles(locations)) {
      throw new IllegalArgumentException("give the files that replay --results wrote");
    }
    PipelineDescription description =
        new PipelineDescription().add("strict", Boolean.toString(strict));
    locations.forEach(location -> description.add("input", location));
    PipelineInputs inputs = new PipelineInputs(description, Console::warn, ReadingCommand::warnOf);
    inputs.refuseOverlap(reports.paths());
    List<Path> paths = RecordInputs.files(locations).stream().distinct().toList();
    Results.check(paths);
    StopControl stopper = Signals.stopping(null, () -> {});
    SampleListener untilStopped =
        sample -> {
          if (stopper.wasCancelled()) {
            throw new IOException(
                "stopped before the end of the results, so the reports are not complete");
          }
          reports.accept(sample);
        };
    try (ReportOptions open = reports) {
      open.open(false);
      return open.finish(
          Results.read(paths, reports.maxGroups, inputs.skipHandler(), untilStopped), false);
    }
  }
}
