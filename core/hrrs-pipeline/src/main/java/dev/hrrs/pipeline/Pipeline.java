package dev.hrrs.pipeline;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.pipeline.spi.CopyRun;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.PipelineInputs;
import dev.hrrs.pipeline.spi.PipelineStages;
import dev.hrrs.pipeline.spi.StopControl;
import dev.hrrs.streams.spi.TimeOrderedReader;
import dev.hrrs.streams.spi.TransformingReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/**
 * The inputs, stages and outputs of a command, for Java. Records are selected, rewritten, passed to
 * the script, the transformers and the middleware, and then redacted.
 */
public final class Pipeline implements Closeable {
  private final PipelineDescription description;
  private final Consumer<String> notices;
  private final PipelineInputs inputs;
  private final PipelineStages stages;
  private final StopControl control = new StopControl();
  private boolean learned;
  private boolean unreported;

  Pipeline(
      PipelineDescription description,
      List<RecordTransformer> transformers,
      SkipHandler skipHandler,
      Consumer<String> notices)
      throws IOException {
    this.description = description;
    this.notices = notices;
    inputs = new PipelineInputs(description, notices, skipHandler);
    stages =
        new PipelineStages(
            description, transformers, description.all("output"), inputs.skipHandler(), notices);
  }

  /** Starts with an input: a file, glob, directory or a store's URI. */
  public static PipelineBuilder from(String location) {
    return new PipelineBuilder().input(location);
  }

  /** Copies the inputs through the stages to the outputs, as {@code hrrs distill} does. */
  public Accounting run() throws IOException {
    CopyRun.check(description, inputs);
    return new CopyRun(description, inputs, stages, notices)
        .run(() -> control, soFar -> {}, () -> {});
  }

  /**
   * The records in order of time, as the stages leave them, for a replay or a comparison. The
   * outputs are not used. The caller closes the reader.
   */
  public HttpRequestRecordReader open() throws IOException {
    boolean repeatable = inputs.areRepeatable();
    if (learned && stages.middleware() != null) {
      throw new IllegalStateException(
          "a middleware reads its input once, so this pipeline cannot be opened again");
    }
    if (!learned) {
      control.start(description.exitAfter(), inputs::stop);
      stages.learnSecrets(inputs, control::isStopped);
      learned = true;
    }
    unreported = true;
    // After a stop no record may pass, since the secrets may have been learned only in part.
    RecordTransformer untilStopped =
        new RecordTransformer() {
          @Override
          public List<HttpRequestRecord> transform(HttpRequestRecord record) {
            return List.of(record);
          }

          @Override
          public boolean isFinished() {
            return repeatable && control.isStopped();
          }
        };
    HttpRequestRecordReader ordered =
        TimeOrderedReader.forReplay(
            inputs.open(), TimeOrderedReader.DEFAULT_SPAN, TimeOrderedReader.DEFAULT_BYTES);
    return stages.apply(new TransformingReader(ordered, untilStopped, inputs.skipHandler()));
  }

  /**
   * Ends the records; a live input first gives what it holds. A {@link #run} over files fails
   * instead, and leaves no partial output. Any thread may call it.
   */
  public void stop() {
    control.cancel();
  }

  /**
   * Ends the script, the transformers and the middleware. After {@link #open}, it gives the notices
   * that end a run.
   */
  @Override
  public void close() throws IOException {
    try (stages) {
      if (unreported) {
        unreported = false;
        inputs.report();
        stages.report();
      }
    }
  }
}
