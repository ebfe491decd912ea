package dev.hrrs.streams.spi;

import dev.hrrs.api.RecordsLostException;
import org.jspecify.annotations.Nullable;

/** Counts what a remote store has confirmed, so that a failure can say what is safe. */
public final class ConfirmedWrites {
  private final String store;
  private long confirmed;

  public ConfirmedWrites(String store) {
    this.store = store;
  }

  public void add(long records) {
    confirmed += records;
  }

  public RecordsLostException lost(String why, long records, @Nullable Throwable cause) {
    return new RecordsLostException(
        store
            + ": "
            + why
            + "; "
            + confirmed
            + " records were acknowledged as written, and "
            + records
            + " were not",
        records,
        cause);
  }
}
