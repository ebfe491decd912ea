package dev.hrrs.api;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** An output failed, and its writer knows how many of the unflushed records went with it. */
public final class RecordsLostException extends IOException {
  private final long count;

  public RecordsLostException(String message, long count, @Nullable Throwable cause) {
    super(message, cause);
    this.count = count;
  }

  /** The number of lost records, including the one being written, if any. */
  public long count() {
    return count;
  }
}
