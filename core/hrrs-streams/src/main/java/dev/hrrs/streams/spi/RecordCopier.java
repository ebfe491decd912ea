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
import org.jspecify.annotations.Nullable;

/** Copies a reader to a writer, and acknowledges each record once the writer has flushed it. */
public final class RecordCopier {
  private static final String UNFIT = "unfit for an output";

  private final SkipHandler skipHandler;
  private volatile boolean stopped;

  /** {@code skipHandler} hears of the records that the writer cannot store. */
  public RecordCopier(SkipHandler skipHandler) {
    this.skipHandler = skipHandler;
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
    for (HttpRequestRecord record = next(records, output);
        record != null;
        record = next(records, output)) {
      if (!record.receipt().claim()) {
        continue;
      }
      try {
        output.write(record);
        written++;
      } catch (RecordRejectedException rejected) {
        skipHandler.skipped(
            new Skip("record " + Text.quote(record.id()), UNFIT, Text.cause(rejected)));
        skipped.add(UNFIT);
      }
      output.release(record);
    }
    output.flush();
    skipped.addAll(records.skipped());
    return new Accounting(written, records.filtered(), skipped.snapshot(), records.added());
  }

  private @Nullable HttpRequestRecord next(
      HttpRequestRecordReader reader, AcknowledgingWriter output) throws IOException {
    while (!stopped && !reader.awaitNext(output.patience())) {
      output.flush();
    }
    return stopped ? null : HoldingReader.take(reader);
  }
}
