package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Receipt;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.ReasonCounts;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Changes the records of another reader on several threads, in batches, and gives them in their
 * order. It waits for full batches, so it is not for a live input.
 */
public final class ParallelReader extends HoldingReader {
  private static final long BATCH_BYTES = 128 << 10;

  /** Each thread may hold a decoded body and copies of it. */
  private static final int THREADS =
      (int)
          Math.max(
              1,
              Math.min(
                  Math.min(8, Runtime.getRuntime().availableProcessors()),
                  Runtime.getRuntime().maxMemory() / (48 << 20)));

  private record Batch(Future<Outcome> outcome, long bytes) {}

  private record Outcome(
      List<HttpRequestRecord> records, List<Skip> skips, List<Receipt> ofSkips) {}

  private final HttpRequestRecordReader source;

  @SuppressWarnings("ThreadLocalUsage") // The threads are this reader's own.
  private final ThreadLocal<RecordTransformer> change;

  private final SkipHandler skipHandler;
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          Threads.named("hrrs-rules"));
  private final ArrayDeque<Batch> window = new ArrayDeque<>();
  private final ReasonCounts skipped = new ReasonCounts();
  private Iterator<HttpRequestRecord> ready = Collections.emptyIterator();
  private long windowBytes;
  private boolean ended;

  /** Each thread gets a transformer of its own, which must turn each record into one. */
  public ParallelReader(
      HttpRequestRecordReader source,
      Supplier<RecordTransformer> changes,
      SkipHandler skipHandler) {
    this.source = source;
    this.change = ThreadLocal.withInitial(changes);
    this.skipHandler = skipHandler;
    threads.allowCoreThreadTimeOut(true);
  }

  @Override
  protected @Nullable HttpRequestRecord readHeld() throws IOException {
    while (!ready.hasNext()) {
      while (!ended && windowBytes < 4L * THREADS * BATCH_BYTES) {
        submit();
      }
      Batch oldest = window.poll();
      if (oldest == null) {
        return null;
      }
      windowBytes -= oldest.bytes();
      Outcome outcome = await(oldest);
      for (Skip skip : outcome.skips()) {
        skipped.add(skip.reason());
        skipHandler.skipped(skip);
      }
      outcome.ofSkips().forEach(Receipt::release);
      ready = outcome.records().iterator();
    }
    return ready.next();
  }

  @Override
  protected boolean awaitHeld(Duration timeout) {
    return true;
  }

  private void submit() throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    long bytes = 0;
    while (bytes < BATCH_BYTES && !ended) {
      HttpRequestRecord record = take(source);
      if (record == null) {
        ended = true;
      } else {
        records.add(record);
        bytes += HeapEstimate.of(record);
      }
    }
    window.add(new Batch(threads.submit(() -> changeAll(records)), bytes));
    windowBytes += bytes;
  }

  private Outcome changeAll(List<HttpRequestRecord> records) throws IOException {
    RecordTransformer own = change.get();
    Outcome outcome =
        new Outcome(new ArrayList<>(records.size()), new ArrayList<>(), new ArrayList<>());
    for (HttpRequestRecord record : records) {
      try {
        own.transform(record)
            .forEach(result -> outcome.records().add(result.withReceipt(record.receipt())));
      } catch (RecordRejectedException rejection) {
        outcome.skips().add(TransformingReader.skip(record, rejection));
        outcome.ofSkips().add(record.receipt());
      }
    }
    return outcome;
  }

  private static Outcome await(Batch batch) throws IOException {
    try {
      return batch.outcome().get();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while records were being changed");
    } catch (ExecutionException failed) {
      if (failed.getCause() instanceof Error error) {
        throw error;
      }
      throw new IllegalStateException(failed.getCause());
    }
  }

  @Override
  public Map<String, Long> skipped() {
    ReasonCounts all = new ReasonCounts();
    all.addAll(source.skipped());
    all.addAll(skipped.snapshot());
    return all.snapshot();
  }

  @Override
  public long filtered() {
    return source.filtered();
  }

  @Override
  public long added() {
    return source.added();
  }

  @Override
  protected void closeSource() throws IOException {
    threads.shutdownNow();
    source.close();
  }
}
