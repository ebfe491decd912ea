package dev.hrrs.distiller;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.internal.Receipts;
import dev.hrrs.api.internal.Tally;
import dev.hrrs.api.internal.Text;
import dev.hrrs.api.internal.TransformingReader;
import dev.hrrs.records.internal.Closer;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Copies records through a transformer, in their order, and accounts for each. */
public final class Distiller {

  private static final String UNFIT = "unfit for an output";

  private final RecordTransformer transformer;
  private final SkipHandler skipHandler;
  private volatile boolean stopped;

  /** {@code skipHandler} hears of the records that the writer cannot store. */
  public Distiller(RecordTransformer transformer, SkipHandler skipHandler) {
    this.transformer = transformer;
    this.skipHandler = skipHandler;
  }

  public Distiller(RecordTransformer transformer) {
    this(transformer, SkipHandler.WARN);
  }

  /**
   * Runs until the input ends or {@link #stop} is called. The caller closes the reader and the
   * writer. After a failure the writer has been aborted, so no partial file appears.
   */
  public Accounting distill(HttpRequestRecordReader reader, HttpRequestRecordWriter writer)
      throws IOException {
    try {
      return copy(reader, writer);
    } catch (IOException | RuntimeException | Error failure) {
      Closer.after(failure, writer::abort);
      throw failure;
    }
  }

  /** Ends the run after the current record. Any thread may call it. */
  public void stop() {
    stopped = true;
  }

  private Accounting copy(HttpRequestRecordReader reader, HttpRequestRecordWriter writer)
      throws IOException {
    HttpRequestRecordReader records = new TransformingReader(reader, transformer, skipHandler);
    Receipts receipts = Receipts.of(records);
    Unsettled unsettled = new Unsettled(receipts, writer);
    Tally skipped = new Tally();
    long written = 0;
    for (HttpRequestRecord record = next(records, unsettled);
        record != null;
        record = next(records, unsettled)) {
      if (!receipts.claim(record, 1)) {
        continue;
      }
      try {
        writer.write(record);
        written++;
      } catch (RecordRejectedException rejected) {
        skipHandler.skipped(
            new Skip("record " + Text.quote(record.id()), UNFIT, Text.cause(rejected)));
        skipped.add(UNFIT);
      }
      unsettled.add(record);
    }
    unsettled.flush();
    skipped.addAll(records.skipped());
    return new Accounting(written, records.filtered(), skipped.snapshot(), records.added());
  }

  private @Nullable HttpRequestRecord next(HttpRequestRecordReader reader, Unsettled unsettled)
      throws IOException {
    while (!stopped && !reader.awaitNext(unsettled.patience())) {
      unsettled.flush();
    }
    return stopped ? null : reader.read();
  }
}
