package dev.hrrs.streams.spi;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordsLostException;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Copies a reader to a writer, and acknowledges each record once the writer has flushed it. */
public final class RecordCopier {
  private static final String UNFIT = "unfit for an output";
  private static final long REPORT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  public static final String UNCONFIRMED = "unconfirmed when the run failed";
  private static final long LIVE_FLUSH_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final OutputLedger ledger;
  private boolean live;
  private long handedOver;
  private Consumer<Accounting> progress = soFar -> {};
  private volatile boolean stopped;

  /** {@code skipHandler} hears of the records that the writer cannot store. */
  public RecordCopier(SkipHandler skipHandler) {
    this(new OutputLedger(skipHandler));
  }

  /** For a writer whose outputs the ledger watches. */
  public RecordCopier(OutputLedger ledger) {
    this.ledger = ledger;
  }

  /** For records that cannot be had again: they are flushed each second, and when reading fails. */
  public RecordCopier live(boolean isLive) {
    live = isLive;
    return this;
  }

  /** The listener hears the counts a few times a second, on the thread that copies. */
  public RecordCopier reporting(Consumer<Accounting> listener) {
    progress = listener;
    return this;
  }

  /** The caller closes both. After a failure the writer has been aborted. */
  public Accounting copy(HttpRequestRecordReader reader, HttpRequestRecordWriter writer)
      throws IOException {
    AcknowledgingWriter output = new AcknowledgingWriter(writer);
    try {
      Accounting accounting = copyAll(reader, output);
      output.end();
      return accounting;
    } catch (IOException | RuntimeException | Error failure) {
      if (live && output.isSound()) {
        Closer.after(failure, output::flush);
      }
      output.end();
      Closer.after(failure, writer::abort);
      progress.accept(afterFailure(reader, output.unsafe(), failure));
      throw failure;
    }
  }

  /** Ends the copy after the current record. Any thread may call it. */
  public void stop() {
    stopped = true;
  }

  private Accounting copyAll(HttpRequestRecordReader records, AcknowledgingWriter output)
      throws IOException {
    long reportedNanos = System.nanoTime();
    long flushedNanos = reportedNanos;
    while (!stopped) {
      long now = System.nanoTime();
      if (now - reportedNanos > REPORT_NANOS) {
        reportedNanos = now;
        progress.accept(
            account(records, live ? Math.max(output.unsafe(), ledger.unconfirmed()) : 0, Map.of()));
      }
      if ((live && now - flushedNanos > LIVE_FLUSH_NANOS)
          || !records.awaitNext(
              ledger.hasPromptOutput() && output.unsafe() > 0
                  ? Duration.ZERO
                  : output.patience())) {
        output.flush();
        flushedNanos = now;
        continue;
      }
      HttpRequestRecord record = stopped ? null : HoldingReader.take(records);
      if (record == null) {
        break;
      }
      if (record.receipt().claim()) {
        write(record, output);
        output.release(record);
      }
    }
    output.flush();
    return account(records, 0, Map.of());
  }

  private void write(HttpRequestRecord record, AcknowledgingWriter output) throws IOException {
    handedOver++;
    try {
      output.write(record);
    } catch (RecordRejectedException rejected) {
      ledger.refused(record, UNFIT, Text.cause(rejected));
    }
  }

  private Accounting afterFailure(
      HttpRequestRecordReader records, long unflushed, Throwable failure) {
    long known = failure instanceof RecordsLostException lost ? lost.count() : 0;
    long doubtful =
        Math.min(
            known > 0 && ledger.hasOneOutput()
                ? known
                : Math.max(known, Math.max(unflushed, ledger.unconfirmed())),
            handedOver - ledger.refusalCount());
    return account(records, doubtful, Map.of(UNCONFIRMED, doubtful));
  }

  private Accounting account(HttpRequestRecordReader records, long unsafe, Map<String, Long> lost) {
    ReasonCounts skipped = new ReasonCounts();
    skipped.addAll(ledger.refusals());
    skipped.addAll(records.skipped());
    skipped.addAll(lost);
    return new Accounting(
        Math.max(0, handedOver - ledger.refusalCount() - unsafe),
        records.filtered(),
        skipped.snapshot(),
        records.added());
  }
}
