package dev.hrrs.pipeline.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.streams.spi.HoldingReader;
import dev.hrrs.streams.spi.TelegramLayout;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The telegrams in another reader's records. Each telegram, and each misfit, counts as one record
 * read.
 */
public final class TelegramReader extends HoldingReader {
  private final HttpRequestRecordReader source;
  private final TelegramSplitter splitter;
  private final SkipHandler skipHandler;
  private final ArrayDeque<HttpRequestRecord> ready = new ArrayDeque<>();
  private long misfits;
  private boolean ended;

  public TelegramReader(
      HttpRequestRecordReader source, TelegramLayout layout, SkipHandler skipHandler) {
    this.source = source;
    this.splitter = new TelegramSplitter(layout);
    this.skipHandler =
        skip -> {
          misfits++;
          skipHandler.skipped(skip);
        };
  }

  @Override
  protected @Nullable HttpRequestRecord readHeld() throws IOException {
    while (ready.isEmpty() && !ended) {
      pull();
    }
    return ready.poll();
  }

  @Override
  protected boolean awaitHeld(Duration timeout) throws IOException {
    if (ready.isEmpty() && !ended && source.awaitNext(timeout)) {
      pull();
    }
    return ended || !ready.isEmpty();
  }

  private void pull() throws IOException {
    HttpRequestRecord record = take(source);
    ended = record == null;
    if (record != null) {
      for (HttpRequestRecord telegram : splitter.split(record, skipHandler)) {
        record.receipt().hold();
        ready.add(telegram);
      }
      record.receipt().release();
    }
  }

  @Override
  public Map<String, Long> skipped() {
    ReasonCounts all = new ReasonCounts();
    all.addAll(source.skipped());
    all.add(TelegramLayout.MISFIT, misfits);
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
    source.close();
  }
}
