package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Interleaves readers, always taking the earliest of their next records. */
public final class MergingReader extends HoldingReader {
  /** A reader, which is left alone until the merge reaches {@code start}. */
  public record Source(Instant start, HttpRequestRecordReader reader) {}

  private static final class Cursor {
    final HttpRequestRecordReader reader;
    final int rank;
    Instant time;
    @Nullable HttpRequestRecord next;

    Cursor(Source source, int rank) {
      this.reader = source.reader();
      this.time = source.start();
      this.rank = rank;
    }
  }

  private final PriorityQueue<Cursor> cursors =
      new PriorityQueue<>(
          Comparator.<Cursor, Instant>comparing(cursor -> cursor.time)
              .thenComparingInt(cursor -> cursor.rank));

  public MergingReader(List<Source> sources) {
    for (Source source : sources) {
      cursors.add(new Cursor(source, cursors.size()));
    }
  }

  public static MergingReader of(List<HttpRequestRecordReader> readers) {
    return new MergingReader(
        readers.stream().map(reader -> new Source(Instant.MIN, reader)).toList());
  }

  @Override
  protected @Nullable HttpRequestRecord readHeld() throws IOException {
    while (!cursors.isEmpty()) {
      Cursor earliest = cursors.element();
      HttpRequestRecord record = earliest.next;
      if (record != null) {
        earliest.next = null;
        return record;
      }
      advance(earliest);
    }
    return null;
  }

  @Override
  protected boolean awaitHeld(Duration timeout) throws IOException {
    while (!cursors.isEmpty() && cursors.element().next == null) {
      if (!cursors.element().reader.awaitNext(timeout)) {
        return false;
      }
      advance(cursors.element());
    }
    return true;
  }

  private void advance(Cursor earliest) throws IOException {
    HttpRequestRecord record = take(earliest.reader);
    cursors.remove();
    if (record == null) {
      earliest.reader.close();
    } else {
      earliest.next = record;
      earliest.time = record.timestamp();
      cursors.add(earliest);
    }
  }

  @Override
  protected void closeSource() throws IOException {
    Closer.forEach(cursors, cursor -> cursor.reader.close());
  }
}
