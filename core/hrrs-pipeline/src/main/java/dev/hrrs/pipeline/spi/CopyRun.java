package dev.hrrs.pipeline.spi;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.streams.spi.ReadAheadReader;
import dev.hrrs.streams.spi.RecordCopier;
import dev.hrrs.streams.spi.TimeOrderedReader;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Takes a description's inputs through its stages to its outputs. */
public record CopyRun(
    PipelineDescription description,
    PipelineInputs inputs,
    PipelineStages stages,
    Consumer<String> notices) {
  /** Refuses a description that cannot be run, before anything is opened. */
  public static void check(PipelineDescription description, PipelineInputs inputs)
      throws IOException {
    if (description.all("output").isEmpty()) {
      throw new IllegalArgumentException(
          "give the file to write with -o FILE, or -o - for standard output");
    }
    inputs.refuseOverlap(description.all("output"));
  }

  /** {@code stopping} is asked for once the inputs are open, which a stop cannot cut short. */
  public Accounting run(Supplier<StopControl> stopping, Consumer<Accounting> progress)
      throws IOException {
    boolean repeatable = inputs.areRepeatable();
    try (HttpRequestRecordReader reader = inputs.open()) {
      StopControl control = stopping.get();
      RecordCopier copier = new RecordCopier(inputs.skipHandler()).reporting(progress);
      // An input that cannot be read again gives what it holds first.
      control.start(description.exitAfter(), repeatable ? copier::stop : inputs::stop);
      stages.learnSecrets(inputs, control::isStopped);
      Accounting accounting;
      try (HttpRequestRecordWriter writer =
          PipelineOutputs.open(description, notices, inputs.needAppending())) {
        inputs.announce();
        accounting = copy(copier, reader, writer);
        // A signal is how a pipe's run ends. A file's run has an end of its own, and missed it.
        if (control.wasCancelled() && repeatable) {
          writer.abort();
          throw new IOException(
              "stopped after "
                  + accounting.read()
                  + " records, before the end of the input; an output file appears only when"
                  + " complete");
        }
      }
      if (control.hasExpired() && repeatable) {
        notices.accept(
            "--exit-after ended the run, so the output may hold only the start of the input");
      }
      inputs.report();
      stages.report();
      notices.accept(accounting.describe("written"));
      if (reader instanceof TimeOrderedReader merged && merged.late() > 0) {
        notices.accept(
            merged.late() + " records were too far out of order to be put in their place");
      }
      return accounting;
    }
  }

  private Accounting copy(
      RecordCopier copier, HttpRequestRecordReader reader, HttpRequestRecordWriter writer)
      throws IOException {
    boolean repeatable = inputs.areRepeatable();
    if (repeatable && stages.redacts()) {
      return copier.copy(stages.applyInParallel(reader), writer);
    }
    if (repeatable && inputs.areFiles() && !stages.runUsersCode()) {
      try (ReadAheadReader ahead = new ReadAheadReader(stages.apply(reader))) {
        return copier.copy(ahead, writer);
      }
    }
    return copier.copy(stages.apply(reader), writer);
  }
}
