package dev.hrrs.api.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The records of another reader, as a transformer leaves them. Closing it closes only that reader.
 */
public final class TransformingReader implements HttpRequestRecordReader, Receipts.Holder {
  private static final String REJECTED = "beyond a rule";

  private final HttpRequestRecordReader source;
  private final RecordTransformer transformer;
  private final SkipHandler skipHandler;
  private final ArrayDeque<HttpRequestRecord> ready = new ArrayDeque<>();
  private final Receipts receipts;
  private boolean ended;
  private long filtered;
  private long added;
  private long rejected;

  public TransformingReader(
      HttpRequestRecordReader source, RecordTransformer transformer, SkipHandler skipHandler) {
    this.source = source;
    this.receipts = Receipts.of(source);
    this.transformer = transformer;
    this.skipHandler = skipHandler;
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    while (!isReady()) {
      pull();
    }
    return ready.poll();
  }

  /**
   * A long stretch of records that are all filtered out is no quiet input, but must not keep a stop
   * from being noticed.
   */
  @Override
  public boolean awaitNext(Duration timeout) throws IOException {
    for (int pulled = 0; !isReady(); pulled++) {
      if ((pulled >= 10_000 && !timeout.isZero()) || !source.awaitNext(timeout)) {
        return false;
      }
      pull();
    }
    return true;
  }

  private boolean isReady() {
    return ended || !ready.isEmpty() || (ended = transformer.isFinished());
  }

  private void pull() throws IOException {
    HttpRequestRecord record = source.read();
    if (record == null) {
      ended = true;
      return;
    }
    try {
      List<HttpRequestRecord> results = transformer.transform(record);
      filtered += results.isEmpty() ? 1 : 0;
      added += Math.max(0, results.size() - 1);
      ready.addAll(results);
      receipts.replace(record, results);
    } catch (RecordRejectedException beyond) {
      rejected++;
      skipHandler.skipped(skip(record, beyond));
      receipts.settle(record);
    }
  }

  static Skip skip(HttpRequestRecord record, RecordRejectedException beyond) {
    return new Skip("record " + Text.quote(record.id()), REJECTED, Text.cause(beyond));
  }

  @Override
  public Map<String, Long> skipped() {
    Tally all = new Tally();
    all.addAll(source.skipped());
    all.add(REJECTED, rejected);
    return all.snapshot();
  }

  @Override
  public long filtered() {
    return source.filtered() + filtered;
  }

  @Override
  public long added() {
    return source.added() + added;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }

  @Override
  public Receipts receipts() {
    return receipts;
  }
}
