package dev.hrrs.pipeline.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.http.spi.GorMessages;
import java.nio.ByteBuffer;
import java.util.List;

/** Ends the run with the record that takes the total to a size, as GoReplay's format has it. */
public final class SizeLimit implements RecordTransformer {
  private long left;

  public SizeLimit(long bytes) {
    left = bytes;
  }

  @Override
  public List<HttpRequestRecord> transform(HttpRequestRecord record)
      throws RecordRejectedException {
    for (ByteBuffer part : GorMessages.separated(GorMessages.of(record, true))) {
      left -= part.remaining();
    }
    return List.of(record);
  }

  @Override
  public boolean isFinished() {
    return left <= 0;
  }
}
