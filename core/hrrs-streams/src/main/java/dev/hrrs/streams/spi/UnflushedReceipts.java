package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Receipt;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The receipts of written records, which are released when the writer has been flushed. */
final class UnflushedReceipts {
  private static final Duration QUIET = Duration.ofMillis(100);
  private static final Duration QUIET_WHILE_AWAITED = Duration.ofMillis(5);
  private static final long MAX_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long MAX_BYTES = 2 << 20;

  private final HttpRequestRecordWriter writer;
  private final List<Receipt> receipts = new ArrayList<>();
  private long bytes;
  private long sinceNanos;

  UnflushedReceipts(HttpRequestRecordWriter writer) {
    this.writer = writer;
  }

  /** How long the input may be quiet before the output is flushed. */
  Duration patience() {
    return receipts.isEmpty() ? QUIET : QUIET_WHILE_AWAITED;
  }

  void add(HttpRequestRecord record) throws IOException {
    if (record.receipt().isPending()) {
      sinceNanos = receipts.isEmpty() ? System.nanoTime() : sinceNanos;
      receipts.add(record.receipt());
      bytes += HeapEstimate.of(record);
    }
    if (!receipts.isEmpty() && (bytes > MAX_BYTES || System.nanoTime() - sinceNanos > MAX_NANOS)) {
      flush();
    }
  }

  void flush() throws IOException {
    writer.flush();
    receipts.forEach(Receipt::release);
    receipts.clear();
    bytes = 0;
  }
}
