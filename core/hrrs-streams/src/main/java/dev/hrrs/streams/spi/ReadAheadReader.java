package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Reads files one batch ahead on a thread of its own, while the caller writes. It waits for full
 * batches and holds no receipts, so it is not for a live input or a store.
 */
public final class ReadAheadReader implements HttpRequestRecordReader {

  private static final long BATCH_BYTES = 512 << 10;

  /** The counts are taken with it, since the source is for one thread. */
  private static final class Batch {
    final ArrayDeque<HttpRequestRecord> records = new ArrayDeque<>();
    long bytes;
    boolean last;
    @Nullable IOException failure;
    Map<String, Long> skipped = Map.of();
    long filtered;
    long added;
  }

  private final HttpRequestRecordReader source;
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(Threads.named("hrrs-reader"));
  private Batch current = new Batch();
  private @Nullable Future<Batch> next;

  public ReadAheadReader(HttpRequestRecordReader source) {
    this.source = source;
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    if (current.records.isEmpty() && !current.last) {
      current = await(next == null ? thread.submit(this::readBatch) : next);
      // The heap may have no room for a second large record.
      next =
          current.last || current.bytes > 4 * BATCH_BYTES ? null : thread.submit(this::readBatch);
    }
    if (current.records.isEmpty() && current.failure != null) {
      throw current.failure;
    }
    return current.records.poll();
  }

  private Batch readBatch() {
    Batch batch = new Batch();
    try {
      while (batch.bytes < BATCH_BYTES && !batch.last) {
        HttpRequestRecord record = source.read();
        batch.last = record == null;
        if (record != null) {
          batch.records.add(record);
          batch.bytes += HeapEstimate.of(record);
        }
      }
    } catch (IOException failure) {
      batch.failure = failure;
      batch.last = true;
    }
    batch.skipped = new LinkedHashMap<>(source.skipped());
    batch.filtered = source.filtered();
    batch.added = source.added();
    return batch;
  }

  private static Batch await(Future<Batch> batch) throws IOException {
    try {
      return batch.get();
    } catch (InterruptedException interrupted) {
      throw interruption();
    } catch (ExecutionException failed) {
      if (failed.getCause() instanceof Error error) {
        throw error;
      }
      throw failed.getCause() instanceof RuntimeException unchecked
          ? unchecked
          : new IllegalStateException(failed.getCause());
    }
  }

  private static InterruptedIOException interruption() {
    Thread.currentThread().interrupt();
    return new InterruptedIOException("interrupted while records were being read");
  }

  @Override
  public Map<String, Long> skipped() {
    return current.skipped;
  }

  @Override
  public long filtered() {
    return current.filtered;
  }

  @Override
  public long added() {
    return current.added;
  }

  @Override
  public void close() throws IOException {
    try (source) {
      thread.shutdownNow();
      thread.awaitTermination(1, TimeUnit.MINUTES);
    } catch (InterruptedException interrupted) {
      throw interruption();
    }
  }
}
