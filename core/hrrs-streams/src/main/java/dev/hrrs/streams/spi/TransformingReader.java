package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The records of another reader, as a transformer leaves them. Closing it closes only that reader.
 */
public final class TransformingReader extends HoldingReader {
  private static final String REJECTED = "a rule or script failed on it";

  private final HttpRequestRecordReader source;
  private final RecordTransformer transformer;
  private final SkipHandler skipHandler;
  private final ArrayDeque<HttpRequestRecord> ready = new ArrayDeque<>();
  private boolean ended;
  private long filtered;
  private long added;
  private long rejected;

  public TransformingReader(
      HttpRequestRecordReader source, RecordTransformer transformer, SkipHandler skipHandler) {
    this.source = source;
    this.transformer = transformer;
    this.skipHandler = skipHandler;
  }

  @Override
  protected @Nullable HttpRequestRecord readHeld() throws IOException {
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
  protected boolean awaitHeld(Duration timeout) throws IOException {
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
    HttpRequestRecord record = take(source);
    if (record == null) {
      ended = true;
      return;
    }
    try {
      List<HttpRequestRecord> results = transformer.transform(record);
      filtered += results.isEmpty() ? 1 : 0;
      added += Math.max(0, results.size() - 1);
      for (HttpRequestRecord result : results) {
        ready.add(result.withReceipt(record.receipt()));
        record.receipt().hold();
      }
      record.receipt().release();
    } catch (RecordRejectedException rejection) {
      rejected++;
      skipHandler.skipped(skip(record, rejection));
      record.receipt().release();
    } catch (IOException | RuntimeException fatal) {
      // It is not acknowledged, and counts for a run that goes on to give its accounting.
      rejected++;
      throw fatal;
    }
  }

  static Skip skip(HttpRequestRecord record, RecordRejectedException rejection) {
    return new Skip("record " + Text.quote(record.id()), REJECTED, Text.cause(rejection));
  }

  @Override
  public Map<String, Long> skipped() {
    ReasonCounts all = new ReasonCounts();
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
  protected void closeSource() throws IOException {
    source.close();
  }
}
