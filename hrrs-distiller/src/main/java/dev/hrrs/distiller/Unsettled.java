package dev.hrrs.distiller;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.internal.Footprint;
import dev.hrrs.api.internal.Receipts;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The written records whose input is waiting to hear that they are safe. */
final class Unsettled {
  private static final Duration QUIET = Duration.ofMillis(100);
  private static final Duration QUIET_WHILE_AWAITED = Duration.ofMillis(5);
  private static final long MAX_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long MAX_BYTES = 2 << 20;

  private final Receipts receipts;
  private final HttpRequestRecordWriter writer;
  private final List<HttpRequestRecord> records = new ArrayList<>();
  private long bytes;
  private long sinceNanos;

  Unsettled(Receipts receipts, HttpRequestRecordWriter writer) {
    this.receipts = receipts;
    this.writer = writer;
    receipts.promise(Receipts.Promise.STORED);
  }

  /** How long the input may be quiet before the output is flushed. */
  Duration patience() {
    return records.isEmpty() ? QUIET : QUIET_WHILE_AWAITED;
  }

  void add(HttpRequestRecord record) throws IOException {
    if (receipts.areIssued()) {
      sinceNanos = records.isEmpty() ? System.nanoTime() : sinceNanos;
      records.add(record);
      bytes += Footprint.of(record);
      if (bytes > MAX_BYTES || System.nanoTime() - sinceNanos > MAX_NANOS) {
        flush();
      }
    }
  }

  void flush() throws IOException {
    writer.flush();
    records.forEach(receipts::settle);
    records.clear();
    bytes = 0;
  }
}
