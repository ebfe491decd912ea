package dev.hrrs.pipeline.spi;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.pipeline.internal.LossCountingWriter;
import dev.hrrs.streams.spi.OutputLedger;
import dev.hrrs.streams.spi.RecordCopier;
import dev.hrrs.streams.spi.RecordQueue;
import dev.hrrs.streams.spi.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/**
 * Takes the records that a server hands it through the stages to the outputs, on a thread of its
 * own. Past 16 MiB they are dropped and counted, so that no client waits.
 */
public final class BackgroundCopy implements Closeable {
  private static final long QUEUE_BYTES = 16 << 20;

  private final RecordQueue queue =
      new RecordQueue(
          "traffic", ReadOptions.DEFAULTS.silenced(), QUEUE_BYTES, RecordQueue.Trait.BATCHED);
  private final List<LossCountingWriter> outputs = new ArrayList<>();
  private final boolean split;
  private final PipelineStages stages;
  private final Consumer<String> notices;
  private final HttpRequestRecordWriter writer;
  private final FutureTask<Accounting> copying;

  /** {@code ended} is also called if a stage fails. An output that fails only costs records. */
  public BackgroundCopy(
      PipelineDescription description,
      PipelineStages stages,
      Consumer<String> notices,
      SkipHandler skipHandler,
      Consumer<Accounting> progress,
      Runnable ended)
      throws IOException {
    this.stages = stages;
    split = description.isOn("split");
    this.notices = notices;
    OutputLedger ledger = new OutputLedger(skipHandler);
    HttpRequestRecordWriter all =
        PipelineOutputs.open(
            description, notices, true, output -> countingLosses(ledger.watch(output)));
    writer = all;
    copying =
        new FutureTask<>(
            () -> {
              try {
                return new RecordCopier(ledger)
                    .live(true)
                    .reporting(soFar -> progress.accept(lessLosses(soFar)))
                    .copy(stages.apply(queue), all);
              } finally {
                ended.run();
              }
            });
    Threads.start("hrrs-output", copying);
  }

  private HttpRequestRecordWriter countingLosses(HttpRequestRecordWriter output) {
    LossCountingWriter counting = new LossCountingWriter(output, notices);
    outputs.add(counting);
    return counting;
  }

  /** Outputs that each get every record mostly lose the same ones, so the worst stands for all. */
  private Accounting lessLosses(Accounting handedOver) {
    LongStream losses = outputs.stream().mapToLong(LossCountingWriter::lost);
    long lost = Math.min(handedOver.delivered(), split ? losses.sum() : losses.max().orElse(0));
    ReasonCounts skipped = new ReasonCounts();
    skipped.addAll(handedOver.skipped());
    skipped.add("the output failed", lost);
    return new Accounting(
        handedOver.delivered() - lost,
        handedOver.filtered(),
        skipped.snapshot(),
        handedOver.added());
  }

  /** Never waits. Any thread may call it. */
  public void offer(HttpRequestRecord record) {
    queue.offer(record);
  }

  /** Writes what is queued, and says what became of the records. */
  public void finish() throws IOException {
    Accounting handedOver = drain();
    writer.close();
    notices.accept(lessLosses(handedOver).describe("written"));
    stages.report();
  }

  /** Throws if an output has failed at any time. */
  public void checkOutputs() throws IOException {
    List<String> losses =
        outputs.stream()
            .filter(output -> output.firstCause() != null)
            .map(
                output -> output.firstCause() + "; " + output.lost() + " records are missing there")
            .toList();
    if (!losses.isEmpty()) {
      throw new IOException(String.join("; ", losses));
    }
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
