package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Receipt;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A reader that keeps records for a while. It holds the receipt of each, and lends it to its caller
 * with the record.
 */
public abstract class HoldingReader implements HttpRequestRecordReader {
  /**
   * A caller that knows nothing of receipts may never read on, while a sender waits for the last.
   */
  private static final long LOAN_MILLIS = 200;

  private final AtomicBoolean timerIsSet = new AtomicBoolean();
  private volatile Receipt.@Nullable Loan loan;
  private volatile long lentNanos;
  private volatile boolean callerHolds;

  protected HoldingReader() {}

  /** The source's next record, with its receipt held. */
  public static @Nullable HttpRequestRecord take(HttpRequestRecordReader source)
      throws IOException {
    HttpRequestRecord record = source.read();
    if (record != null) {
      record.receipt().hold();
    }
    return record;
  }

  /** As {@link #read}, of a record whose receipt this reader holds. */
  protected abstract @Nullable HttpRequestRecord readHeld() throws IOException;

  /** As {@link #awaitNext}. */
  protected abstract boolean awaitHeld(Duration timeout) throws IOException;

  /** As {@link #close}. The records that are still held stay unacknowledged. */
  protected abstract void closeSource() throws IOException;

  @Override
  public final @Nullable HttpRequestRecord read() throws IOException {
    endLoan();
    HttpRequestRecord record = readHeld();
    if (record != null && record.receipt().isPending()) {
      lentNanos = System.nanoTime();
      loan = record.receipt().lend();
      if (!record.receipt().awaitsAnswer()) {
        setTimer();
      }
    }
    return record;
  }

  @Override
  public final boolean awaitNext(Duration timeout) throws IOException {
    endLoan();
    return awaitHeld(timeout);
  }

  private void endLoan() {
    Receipt.Loan last = loan;
    if (last != null) {
      loan = null;
      callerHolds = callerHolds || last.isTaken();
      last.end();
    }
  }

  private void setTimer() {
    if (!callerHolds && timerIsSet.compareAndSet(false, true)) {
      CompletableFuture.delayedExecutor(LOAN_MILLIS, TimeUnit.MILLISECONDS, Runnable::run)
          .execute(this::endOverdueLoan);
    }
  }

  private void endOverdueLoan() {
    timerIsSet.set(false);
    Receipt.Loan last = loan;
    if (last != null
        && System.nanoTime() - lentNanos < TimeUnit.MILLISECONDS.toNanos(LOAN_MILLIS)) {
      setTimer();
    } else if (last != null && !callerHolds) {
      last.end();
    }
  }

  @Override
  public final void close() throws IOException {
    // Where the caller holds what it gets, a record that it didn't get was lost on the way.
    if (!callerHolds) {
      endLoan();
    }
    closeSource();
  }
}
