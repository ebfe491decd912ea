package dev.hrrs.pipeline.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.util.List;

/**
 * Skips a record that a script fails on. A route that ended instead would be given the same record
 * again, for ever.
 */
public record SkippingTransformer(RecordTransformer script) implements RecordTransformer {
  @Override
  public List<HttpRequestRecord> transform(HttpRequestRecord record)
      throws RecordRejectedException {
    try {
      return script.transform(record);
    } catch (IOException failure) {
      throw new RecordRejectedException(Text.cause(failure));
    }
  }

  @Override
  public void close() throws IOException {
    script.close();
  }
}
