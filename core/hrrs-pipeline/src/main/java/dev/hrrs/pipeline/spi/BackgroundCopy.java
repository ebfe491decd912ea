package dev.hrrs.pipeline.spi;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.RecordCopier;
import dev.hrrs.streams.spi.RecordQueue;
import dev.hrrs.streams.spi.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;

/**
 * Takes the records that a server hands it through the stages to the outputs, on a thread of its
 * own. Past 16 MiB they are dropped and counted, so that no client waits.
 */
public final class BackgroundCopy implements Closeable {
  private static final long QUEUE_BYTES = 16 << 20;

  private final RecordQueue queue =
      new RecordQueue(
          "traffic", ReadOptions.DEFAULTS.silenced(), QUEUE_BYTES, RecordQueue.Trait.BATCHED);
  private final PipelineStages stages;
  private final Consumer<String> notices;
  private final HttpRequestRecordWriter writer;
  private final FutureTask<Accounting> copying;

  /** {@code ended} is also called if an output fails. */
  public BackgroundCopy(
      PipelineDescription description,
      PipelineStages stages,
      Consumer<String> notices,
      SkipHandler skipHandler,
      Runnable ended)
      throws IOException {
    this.stages = stages;
    this.notices = notices;
    HttpRequestRecordWriter outputs = PipelineOutputs.open(description, notices, true);
    writer = outputs;
    copying =
        new FutureTask<>(
            () -> {
              try {
                return new RecordCopier(skipHandler).copy(stages.apply(queue), outputs);
              } finally {
                ended.run();
              }
            });
    Threads.start("hrrs-output", copying);
  }

  /** Never waits. Any thread may call it. */
  public void offer(HttpRequestRecord record) {
    queue.offer(record);
  }

  /** Writes what is queued, and says what became of the records. */
  public Accounting finish() throws IOException {
    Accounting accounting = drain();
    notices.accept(accounting.describe("written"));
    stages.report();
    return accounting;
  }

  private Accounting drain() throws IOException {
    queue.end(null);
    try {
      return copying.get();
    } catch (ExecutionException failed) {
      throw new IOException(Text.cause(requireNonNull(failed.getCause())), failed);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while the last records were written");
    }
  }

  @Override
  public void close() throws IOException {
    try (writer) {
      if (!copying.isDone()) {
        drain();
      }
    }
  }
}
