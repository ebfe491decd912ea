package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Receipt;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * For a run that only looks at records: their store keeps them for the run that delivers them. A
 * sender that cannot wait is acknowledged all the same.
 */
public record PeekingReader(HttpRequestRecordReader source) implements HttpRequestRecordReader {
  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    HttpRequestRecord record = source.read();
    if (record == null || !record.receipt().awaitsAnswer()) {
      return record;
    }
    record.receipt().hold();
    return record.withReceipt(Receipt.NONE);
  }

  @Override
  public boolean awaitNext(Duration timeout) throws IOException {
    return source.awaitNext(timeout);
  }

  @Override
  public Map<String, Long> skipped() {
    return source.skipped();
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
