package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Interleaves readers by time, but does not wait for one that is quiet. */
public final class LiveMergingReader extends HoldingReader {
  private static final Duration POLL = Duration.ofMillis(5);

  private final List<HttpRequestRecordReader> all;
  private final List<HttpRequestRecordReader> unfinished;
  private final Map<HttpRequestRecordReader, HttpRequestRecord> heads = new LinkedHashMap<>();

  public LiveMergingReader(List<HttpRequestRecordReader> readers) {
    all = readers;
    unfinished = new ArrayList<>(readers);
  }

  @Override
  protected boolean awaitHeld(Duration timeout) throws IOException {
    long deadline = System.nanoTime() + timeout.toNanos();
    fill(Duration.ZERO);
    while (heads.isEmpty() && !unfinished.isEmpty()) {
      if (deadline - System.nanoTime() <= 0) {
        return false;
      }
      fill(POLL);
    }
    return true;
  }

  private void fill(Duration patience) throws IOException {
    for (Iterator<HttpRequestRecordReader> readers = unfinished.iterator(); readers.hasNext(); ) {
      HttpRequestRecordReader reader = readers.next();
      if (!heads.containsKey(reader)
          && reader.awaitNext(heads.isEmpty() ? patience : Duration.ZERO)) {
        HttpRequestRecord record = take(reader);
        if (record == null) {
          readers.remove();
        } else {
          heads.put(reader, record);
        }
      }
    }
  }

  @Override
  protected @Nullable HttpRequestRecord readHeld() throws IOException {
    while (!awaitHeld(POLL)) {
      // The readers themselves notice a request to stop.
    }
    return heads.entrySet().stream()
        .min(Comparator.comparing(head -> head.getValue().timestamp()))
        .map(earliest -> heads.remove(earliest.getKey()))
        .orElse(null);
  }

  @Override
  protected void closeSource() throws IOException {
    Closer.forEach(all, Closeable::close);
  }
}
