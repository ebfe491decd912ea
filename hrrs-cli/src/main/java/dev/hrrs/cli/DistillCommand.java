package dev.hrrs.cli;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.distiller.Distiller;
import dev.hrrs.records.internal.read.TimeOrderedReader;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code hrrs distill}, and the entry point of {@code hrrs-distiller.jar}. */
@Command(
    name = "distill",
    description = "Select, rewrite, redact and convert records.",
    customSynopsis = "${COMMAND-FULL-NAME} -i IN -o OUT  [OPTIONS]",
    footer = {
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} -i traffic.csv --redact credentials --redact pii -o safe.jsonl",
      "  ${COMMAND-FULL-NAME} -i traffic.csv -s clean.js -o clean.csv.gz",
      "  ${COMMAND-FULL-NAME} -i 'nodes/*.csv.gz' -o 'hours/%%Y%%m%%d-%%H.csv.gz'"
    })
public sealed class DistillCommand extends ReadingCommand permits CaptureCommand {

  @ArgGroup(validate = false, heading = "%nOutput:%n")
  OutputOptions output = new OutputOptions();

  @Option(names = "--consumer-group", paramLabel = "NAME", description = StoreOptions.GROUP_HELP)
  @Nullable String group;

  DistillCommand() {}

  public static void main(String[] arguments) {
    Launcher.launch(new DistillCommand(), arguments);
  }

  @Override
  public Integer call() throws IOException {
    prepare(group);

    if (output.locations.isEmpty()) {
      throw new IllegalArgumentException(
          "give the file to write with -o FILE, or -o - for standard output");
    }
    input.refuseOverlap(output.locations, output.maxTotalSize > 0);
    try (Pipeline pipeline = pipeline(output.locations);
        HttpRequestRecordReader reader = input.open()) {
      Distiller distiller = new Distiller(List::of, input.skipHandler());
      Stopper stopper =
          new Stopper(input.exitAfter, input.areRepeatable() ? distiller::stop : input::stop);
      pipeline.learnSecrets(input, () -> stopper.wasSignalled() || stopper.hasExpired());
      Accounting accounting;
      try (HttpRequestRecordWriter writer = output.open(stores, input.isCollecting())) {
        input.announce();
        accounting =
            distiller.distill(
                input.areRepeatable() ? pipeline.applyToFiles(reader) : pipeline.apply(reader),
                writer);
        // A signal is how a pipe's run ends. A file's run has an end of its own, and missed it.
        if (stopper.wasSignalled() && input.areRepeatable()) {
          writer.abort();
          throw new IOException(
              "stopped after "
                  + accounting.read()
                  + " records, before the end of the input; an output file appears only when"
                  + " complete");
        }
      }
      if (stopper.hasExpired() && input.areRepeatable()) {
        Console.warn(
            "--exit-after ended the run, so the output may hold only the start of the input");
      }
      input.report();
      pipeline.report();
      Console.warn(accounting.describe("written"));
      if (reader instanceof TimeOrderedReader merged && merged.late() > 0) {
        Console.warn(merged.late() + " records were too far out of order to be put in their place");
      }
    }
    return Launcher.DONE;
  }
}
