package dev.hrrs.cli;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.internal.Text;
import dev.hrrs.distiller.Distiller;
import dev.hrrs.distiller.Script;
import dev.hrrs.records.internal.Location;
import dev.hrrs.records.internal.read.TimeOrderedReader;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code hrrs distill}, and the entry point of {@code hrrs-distiller.jar}. */
@Command(
    name = "distill",
    description = "Copy records, cleaning them with a JavaScript function.",
    customSynopsis = "${COMMAND-FULL-NAME} -i IN -o OUT [-s SCRIPT] [OPTIONS]",
    footer = {
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} -i traffic.csv -s clean.js -o clean.csv.gz",
      "  ${COMMAND-FULL-NAME} -i 'nodes/*.csv.gz' -o 'hours/%%Y%%m%%d-%%H.csv.gz'"
    })
public final class DistillCommand implements Callable<Integer> {
  @Mixin HelpOptions help = new HelpOptions();

  @ArgGroup(validate = false, heading = "%nInput:%n")
  InputOptions input = new InputOptions();

  @ArgGroup(validate = false, heading = "%nOutput:%n")
  OutputOptions output = new OutputOptions();

  @Option(
      names = {"-s", "--script", "--scriptUri"},
      paramLabel = "FILE",
      description =
          "JavaScript with a function transform(record) that returns a record, or null to drop it.")
  @Nullable String script;

  @Option(
      names = "--script-trusted",
      description = "Let the script use all of Java, files and the network included.")
  boolean scriptTrusted;

  DistillCommand() {}

  public static void main(String[] arguments) {
    Launcher.launch(new DistillCommand(), arguments);
  }

  @Override
  public Integer call() throws IOException {
    input.prepare();
    // Records reach standard output by their own way, and what a script prints must not mix with
    // them.
    System.setOut(System.err);
    if (output.locations.isEmpty()) {
      throw new IllegalArgumentException(
          "give the file to write with -o FILE, or -o - for standard output");
    }
    input.refuseOverlap(output.locations, output.maxTotalSize > 0);
    try (RecordTransformer transformer = transformer();
        HttpRequestRecordReader reader = input.open()) {
      Distiller distiller = new Distiller(transformer, input.skipHandler());
      Stopper stopper = new Stopper(input.exitAfter, distiller::stop);
      Accounting accounting;
      try (HttpRequestRecordWriter writer = output.open()) {
        accounting = distiller.distill(reader, writer);
        // A signal is how a pipe's run ends. A file's run has an end of its own, and missed it.
        if (stopper.wasSignalled() && input.areFiles()) {
          writer.abort();
          throw new IOException(
              "stopped after "
                  + accounting.read()
                  + " records, before the end of the input; an output file appears only when"
                  + " complete");
        }
      }
      if (stopper.hasExpired() && input.areFiles()) {
        Console.warn(
            "--exit-after ended the run, so the output may hold only the start of the input");
      }
      Console.warn(accounting.describe("written"));
      if (reader instanceof TimeOrderedReader merged && merged.late() > 0) {
        Console.warn(merged.late() + " records were too far out of order to be put in their place");
      }
    }
    return Launcher.DONE;
  }

  private RecordTransformer transformer() throws IOException {
    if (script == null) {
      return List::of;
    }
    if (!(Location.parse(script) instanceof Location.Local file)) {
      throw new IllegalArgumentException(
          "--script takes a path or a file: URI, not " + Text.quote(script));
    }
    if (output.locations.stream().map(Location::parse).anyMatch(file::equals)) {
      throw new IllegalArgumentException(
          "the output " + script + " is also the script; write to another file");
    }
    JvmQuirks.markUnsafeWarningAsGiven();
    return Script.load(file.path(), scriptTrusted ? Script.Trust.FULL : Script.Trust.ALLOW_LIST);
  }
}
