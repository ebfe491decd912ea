package dev.hrrs.pipeline.spi;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.streams.spi.Closer;
import dev.hrrs.streams.spi.OutputLedger;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a description's inputs through its stages to a tool, such as a replay.
 *
 * @param files all that the tool writes, none of which may be an input
 */
public record ToolRun(
    PipelineDescription description,
    PipelineInputs inputs,
    List<String> files,
    Consumer<String> notices) {

  /** Opens the inputs as often as it needs, and applies the stages to them. */
  @FunctionalInterface
  public interface Tool<T> {
    T consume(PipelineStages stages) throws IOException;
  }

  /** A tool that has records of its own to write. Its output is null if none was asked for. */
  @FunctionalInterface
  public interface WritingTool<T> {
    T consume(PipelineStages stages, @Nullable HttpRequestRecordWriter output) throws IOException;
  }

  /** {@code stopped} cuts the search for secrets short; the tool must then read nothing. */
  public <T> T run(BooleanSupplier stopped, Tool<T> tool) throws IOException {
    inputs.refuseOverlap(files);
    try (PipelineStages stages =
        new PipelineStages(description, List.of(), files, inputs.skipHandler(), notices)) {
      stages.learnSecrets(inputs, stopped);
      T result = tool.consume(stages);
      inputs.report();
      stages.report();
      return result;
    }
  }

  /**
   * For a tool that sends what it reads, and so must not start on an input that can't be read. Its
   * output is redacted, and left unfinished if the tool fails.
   */
  public <T> T send(WritingTool<T> tool) throws IOException {
    return run(
        () -> false,
        stages -> {
          inputs.probe();
          if (description.all("output").isEmpty()) {
            return tool.consume(stages, null);
          }
          OutputLedger ledger = new OutputLedger(inputs.skipHandler());
          try (Closeable refusals = () -> tellRefusals(ledger);
              HttpRequestRecordWriter writer =
                  PipelineOutputs.open(
                      description, notices, inputs.needAppending(), ledger::watch)) {
            try {
              return tool.consume(stages, stages.redacting(writer));
            } catch (IOException | RuntimeException failure) {
              Closer.after(failure, writer::abort);
              throw failure;
            }
          }
        });
  }

  private void tellRefusals(OutputLedger ledger) {
    if (ledger.refusalCount() > 0) {
      notices.accept(
          ledger.refusalCount()
              + " records are missing from the output ("
              + ReasonCounts.describe(ledger.refusals())
              + ")");
    }
  }
}
