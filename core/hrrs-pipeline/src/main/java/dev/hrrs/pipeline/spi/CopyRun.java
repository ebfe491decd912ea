package dev.hrrs.pipeline.spi;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordsLostException;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.pipeline.internal.PacedReader;
import dev.hrrs.streams.spi.Closer;
import dev.hrrs.streams.spi.HoldingReader;
import dev.hrrs.streams.spi.OutputLedger;
import dev.hrrs.streams.spi.ReadAheadReader;
import dev.hrrs.streams.spi.RecordCopier;
import dev.hrrs.streams.spi.TimeOrderedReader;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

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
    inputs.check();
    PipelineOutputs.check(description);
  }

  /**
   * {@code stopping} is asked for once the inputs are open, which a stop cannot cut short. {@code
   * onFailure} comes before the records that a live input still holds are counted as lost.
   */
  public Accounting run(
      Supplier<StopControl> stopping, Consumer<Accounting> progress, Runnable onFailure)
      throws IOException {
    PacedReader.Pace pace = inputs.pace();
    // What is paced stands for live traffic, and is written and stopped as that is.
    boolean repeatable = pace == null && inputs.areRepeatable();
    try (HttpRequestRecordReader reader = pace == null ? inputs.open() : inputs.openPaced(pace)) {
      StopControl control = stopping.get();
      OutputLedger ledger = new OutputLedger(inputs.skipHandler());
      AtomicReference<Accounting> latest = new AtomicReference<>();
      RecordCopier copier =
          new RecordCopier(ledger)
              .live(!repeatable)
              .reporting(
                  soFar -> {
                    latest.set(soFar);
                    progress.accept(soFar);
                  });
      // An input that cannot be read again gives what it holds first.
      control.start(description.exitAfter(), repeatable ? copier::stop : inputs::stop);
      stages.learnSecrets(inputs, control::isStopped);
      Accounting accounting = null;
      try (HttpRequestRecordWriter writer =
          PipelineOutputs.open(
              description, notices, pace != null || inputs.needAppending(), ledger::watch)) {
        inputs.announce();
        progress.accept(new Accounting(0, 0, Map.of()));
        accounting = copy(copier, reader, writer, repeatable);
        // A signal is how a pipe's run ends. A file's run has an end of its own, and missed it.
        if (control.wasCancelled() && repeatable) {
          writer.abort();
          throw new IOException(
              "stopped after "
                  + accounting.read()
                  + " records, before the end of the input; an output file appears only when"
                  + " complete");
        }
      } catch (IOException | RuntimeException failure) {
        onFailure.run();
        if (!repeatable) {
          Accounting soFar = accounting != null ? lessLosses(accounting, failure) : latest.get();
          Closer.after(failure, () -> accountForFailure(soFar, reader, progress));
        }
        throw failure;
      }
      progress.accept(accounting);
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

  /** For an output that failed as it was closed. */
  private static Accounting lessLosses(Accounting copied, Exception failure) {
    long lost =
        failure instanceof RecordsLostException known
            ? Math.min(known.count(), copied.delivered())
            : 0;
    return plusSkipped(
        new Accounting(
            copied.delivered() - lost, copied.filtered(), copied.skipped(), copied.added()),
        Map.of(RecordCopier.UNCONFIRMED, lost));
  }

  /** What a live input holds goes with the run, and is counted. None of it is acknowledged. */
  private void accountForFailure(
      @Nullable Accounting soFar, HttpRequestRecordReader reader, Consumer<Accounting> progress) {
    Map<String, Long> before = reader.skipped();
    ReasonCounts later = new ReasonCounts();
    inputs.stop();
    try {
      while (inputs.areEndless() && HoldingReader.take(reader) != null) {
        later.add("unread when the run failed");
      }
    } catch (IOException second) {
      // The first failure is the one to tell of.
    }
    reader
        .skipped()
        .forEach(
            (reason, count) ->
                later.add(reason, count - (soFar == null ? 0 : before.getOrDefault(reason, 0L))));
    Accounting all =
        plusSkipped(soFar == null ? new Accounting(0, 0, Map.of()) : soFar, later.snapshot());
    progress.accept(all);
    inputs.report();
    if (all.read() > 0) {
      notices.accept(all.describe("written"));
    }
  }

  private static Accounting plusSkipped(Accounting accounting, Map<String, Long> more) {
    ReasonCounts skipped = new ReasonCounts();
    skipped.addAll(accounting.skipped());
    skipped.addAll(more);
    return new Accounting(
        accounting.delivered(), accounting.filtered(), skipped.snapshot(), accounting.added());
  }

  private Accounting copy(
      RecordCopier copier,
      HttpRequestRecordReader reader,
      HttpRequestRecordWriter writer,
      boolean repeatable)
      throws IOException {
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
