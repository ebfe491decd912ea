package dev.hrrs.streams.spi;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Copies a reader to a writer, and acknowledges each record once the writer has flushed it. */
public final class RecordCopier {
  private static final String UNFIT = "unfit for an output";
  private static final long REPORT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final SkipHandler skipHandler;
  private Consumer<Accounting> progress = soFar -> {};
  private volatile boolean stopped;

  /** {@code skipHandler} hears of the records that the writer cannot store. */
  public RecordCopier(SkipHandler skipHandler) {
    this.skipHandler = skipHandler;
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
      output.end();
      Closer.after(failure, writer::abort);
      throw failure;
    }
  }

  /** Ends the copy after the current record. Any thread may call it. */
  public void stop() {
    stopped = true;
  }

  private Accounting copyAll(HttpRequestRecordReader records, AcknowledgingWriter output)
      throws IOException {
    ReasonCounts skipped = new ReasonCounts();
    long written = 0;
    long reportedNanos = System.nanoTime();
    while (!stopped) {
      if (System.nanoTime() - reportedNanos > REPORT_NANOS) {
        reportedNanos = System.nanoTime();
        progress.accept(account(written, records, skipped));
      }
      if (!records.awaitNext(output.patience())) {
        output.flush();
        continue;
      }
      HttpRequestRecord record = stopped ? null : HoldingReader.take(records);
      if (record == null) {
        break;
      }
      if (record.receipt().claim()) {
        written += write(record, output, skipped) ? 1 : 0;
        output.release(record);
      }
    }
    output.flush();
    return account(written, records, skipped);
  }

  private boolean write(HttpRequestRecord record, AcknowledgingWriter output, ReasonCounts skipped)
      throws IOException {
    try {
      output.write(record);
      return true;
    } catch (RecordRejectedException rejected) {
      skipHandler.skipped(
          new Skip("record " + Text.quote(record.id()), UNFIT, Text.cause(rejected)));
      skipped.add(UNFIT);
      return false;
    }
  }

  private static Accounting account(
      long written, HttpRequestRecordReader records, ReasonCounts own) {
    ReasonCounts skipped = new ReasonCounts();
    skipped.addAll(own.snapshot());
    skipped.addAll(records.skipped());
    return new Accounting(written, records.filtered(), skipped.snapshot(), records.added());
  }
}
