package dev.hrrs.recorder.internal;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.RecordsLostException;
import dev.hrrs.recorder.spi.RecorderCounters;
import dev.hrrs.recorder.spi.RecorderCounters.Loss;
import dev.hrrs.streams.spi.DeferringWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Writes without ever throwing. A record counts as recorded only once it is known to be out. */
public final class CountedOutput {
  private final HttpRequestRecordWriter writer;
  private final RecorderCounters counters;

  /** The running total of bytes after each unflushed record. */
  private long[] totals = new long[256];

  private int unflushed;

  /** Flushed, and still to be confirmed by a store that takes only whole objects. */
  private long deferred;

  private long deferredBytes;

  public CountedOutput(HttpRequestRecordWriter writer, RecorderCounters counters) {
    this.writer = writer;
    this.counters = counters;
  }

  boolean hasUnflushed() {
    return unflushed > 0 || deferred > 0;
  }

  boolean write(HttpRequestRecord record) {
    if (unflushed == totals.length) {
      totals = Arrays.copyOf(totals, 2 * unflushed);
    }
    totals[unflushed] = bytesOfFirst(unflushed) + size(record);
    unflushed++;
    try {
      writer.write(record);
      return true;
    } catch (RecordRejectedException rejected) {
      unflushed--;
      counters.countLost(Loss.REJECTED, 1, rejected);
      counters.countQueued(-1);
      return true;
    } catch (Throwable failure) {
      return settle(failure);
    }
  }

  boolean flush() {
    try {
      writer.flush();
      return settle(null);
    } catch (Throwable failure) {
      return settle(failure);
    }
  }

  /** For a caller who waits to hear that the records are safe. */
  boolean confirm() {
    try {
      if (writer instanceof DeferringWriter deferring) {
        deferring.confirm();
      }
    } catch (Throwable failure) {
      return settle(failure);
    }
    return flush();
  }

  void close() {
    try {
      writer.close();
      settle(null);
    } catch (Throwable failure) {
      settle(failure);
    }
  }

  private boolean settle(@Nullable Throwable failure) {
    long open = deferred + unflushed;
    long lost =
        failure == null
            ? 0
            : failure instanceof RecordsLostException known ? Math.min(known.count(), open) : open;
    long waiting =
        failure == null && writer instanceof DeferringWriter deferring
            ? Math.min(open, deferring.unconfirmed())
            : 0;
    long safe = open - lost - waiting;
    long safeBytes =
        safe == 0 || safe < deferred ? 0 : deferredBytes + bytesOfFirst((int) (safe - deferred));
    counters.countRecorded(safe, safeBytes);
    if (failure != null) {
      counters.countLost(Loss.OUTPUT, lost, failure);
    }
    counters.countQueued(waiting - open);
    deferredBytes = waiting == 0 ? 0 : deferredBytes + bytesOfFirst(unflushed) - safeBytes;
    deferred = waiting;
    unflushed = 0;
    return failure == null;
  }

  private long bytesOfFirst(int records) {
    return records == 0 ? 0 : totals[records - 1];
  }

  private static long size(HttpRequestRecord record) {
    RecordedResponse response = record.response();
    return record.uri().length()
        + size(record.headers(), record.payload())
        + (response == null ? 0 : size(response.headers(), response.payload()));
  }

  private static long size(Headers headers, Payload payload) {
    long size = payload.size();
    for (int i = 0; i < headers.size(); i++) {
      size += headers.get(i).name().length() + headers.get(i).value().length();
    }
    return size;
  }
}
