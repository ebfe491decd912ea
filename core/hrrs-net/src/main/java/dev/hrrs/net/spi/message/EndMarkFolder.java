package dev.hrrs.net.spi.message;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.streams.spi.HeapEstimate;
import dev.hrrs.streams.spi.Messages;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds a connection's latest record for a moment. If the connection ends meanwhile, that record
 * says so, and no mark is needed.
 */
public final class EndMarkFolder implements Consumer<HttpRequestRecord> {
  private static final long HOLD_MICROS = 1_000_000;

  private final Consumer<HttpRequestRecord> output;
  private @Nullable HttpRequestRecord held;

  /** The first tick that found it held; 0 before that. */
  private long sinceMicros;

  public EndMarkFolder(Consumer<HttpRequestRecord> output) {
    this.output = output;
  }

  @Override
  public void accept(HttpRequestRecord record) {
    HttpRequestRecord earlier = held;
    boolean folds = earlier != null && Messages.isEndMark(record);
    if (earlier != null) {
      output.accept(folds ? Messages.asLast(earlier) : earlier);
    }
    sinceMicros = 0;
    held = Messages.isLast(record) ? null : record;
    if (held == null && !folds) {
      output.accept(record);
    }
  }

  /** Returns whether it still holds one. */
  public boolean tick(long micros) {
    sinceMicros = sinceMicros == 0 ? micros : sinceMicros;
    if (micros - sinceMicros >= HOLD_MICROS) {
      flush();
    }
    return held != null;
  }

  public void flush() {
    if (held != null) {
      output.accept(held);
      held = null;
    }
  }

  public long footprint() {
    return held == null ? 0 : HeapEstimate.of(held);
  }
}
