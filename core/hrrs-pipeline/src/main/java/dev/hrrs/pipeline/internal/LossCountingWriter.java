package dev.hrrs.pipeline.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordsLostException;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Outlasts the failures of one output, such as a full disk, and counts the records that they cost.
 */
public final class LossCountingWriter implements HttpRequestRecordWriter {

  private static final long NOTICE_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final HttpRequestRecordWriter writer;
  private final Consumer<String> notices;
  private final AtomicLong lost = new AtomicLong();
  private volatile @Nullable String firstCause;
  private long unflushed;
  private long taken;
  private long noticeNanos;

  public LossCountingWriter(HttpRequestRecordWriter writer, Consumer<String> notices) {
    this.writer = writer;
    this.notices = notices;
  }

  public long lost() {
    return lost.get();
  }

  /** Null if it has never failed. */
  public @Nullable String firstCause() {
    return firstCause;
  }

  @Override
  public void write(HttpRequestRecord record) throws RecordRejectedException {
    unflushed++;
    taken++;
    try {
      writer.write(record);
    } catch (RecordRejectedException rejected) {
      unflushed--;
      taken--;
      throw rejected;
    } catch (IOException failure) {
      count(failure);
    }
  }

  @Override
  public void flush() {
    try {
      writer.flush();
      unflushed = 0;
    } catch (IOException failure) {
      count(failure);
    }
  }

  private void count(IOException failure) {
    lost.addAndGet(
        failure instanceof RecordsLostException known
            ? Math.min(known.count(), taken - lost.get())
            : unflushed);
    unflushed = 0;
    if (firstCause == null || System.nanoTime() - noticeNanos > NOTICE_NANOS) {
      noticeNanos = System.nanoTime();
      firstCause = firstCause == null ? Text.cause(failure) : firstCause;
      notices.accept(
          Text.cause(failure) + "; traffic goes on, and the records that this costs are counted");
    }
  }

  @Override
  public void close() {
    try {
      writer.close();
    } catch (IOException failure) {
      count(failure);
    }
  }

  @Override
  public void abort() throws IOException {
    writer.abort();
  }
}
