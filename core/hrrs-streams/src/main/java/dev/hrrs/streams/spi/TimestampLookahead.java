package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * Reads an input a second time, a window ahead, and remembers only times. Records that are in order
 * then need not be held. Holding tens of thousands of small ones costs more, in pauses of the
 * garbage collector, than reading them twice.
 */
public final class TimestampLookahead implements Closeable {
  private static final int BLOCK_RECORDS = 128;
  private static final long LARGE_RECORD_BYTES = 8 << 10;

  /** An input that can be read again from its start, in silence. */
  public interface Repeatable {
    @Nullable HttpRequestRecordReader again() throws IOException;
  }

  /** What matters of a record here. {@code bytes} is about the heap that it would take. */
  public record Glance(Instant time, long bytes) {}

  /**
   * A reader that can pass over a record for less than reading it costs. It may count a damaged
   * one.
   */
  public interface Skimmable {

    /** Null at the end. */
    @Nullable Glance skim() throws IOException;
  }

  public static @Nullable Glance skim(HttpRequestRecordReader reader) throws IOException {
    if (reader instanceof Skimmable quick) {
      return quick.skim();
    }
    HttpRequestRecord record = reader.read();
    return record == null ? null : new Glance(record.timestamp(), HeapEstimate.of(record));
  }

  private record Block(long end, long earliestMicros, long bytes) {}

  private final HttpRequestRecordReader twin;
  private final long spanMicros;
  private final long maxBytes;
  private final ArrayDeque<Block> ahead = new ArrayDeque<>();
  private long read;
  private long bytes;
  private long lastMicros;
  private long earliestMicros = Long.MIN_VALUE;
  private boolean ended;
  private boolean givenUp;

  public TimestampLookahead(HttpRequestRecordReader twin, long spanMicros, long maxBytes) {
    this.twin = twin;
    this.spanMicros = spanMicros;
    this.maxBytes = maxBytes;
  }

  /** No record in the window after the first {@code position} is earlier than this. */
  long earliestAfter(long position) throws IOException {
    if (givenUp || (!ahead.isEmpty() && ahead.element().end() > position)) {
      return earliestMicros;
    }
    while (!ahead.isEmpty() && ahead.element().end() <= position) {
      bytes -= ahead.remove().bytes();
    }
    while (!ended
        && !givenUp
        && (read <= position
            || (bytes < maxBytes
                && lastMicros - ahead.element().earliestMicros() <= 2 * spanMicros))) {
      readBlock();
    }
    earliestMicros = givenUp ? Long.MIN_VALUE : Long.MAX_VALUE;
    for (Block block : ahead) {
      earliestMicros = Math.min(earliestMicros, block.earliestMicros());
    }
    return earliestMicros;
  }

  private void readBlock() throws IOException {
    long earliest = Long.MAX_VALUE;
    long size = 0;
    for (int i = 0; i < BLOCK_RECORDS && !ended && !givenUp; i++) {
      Glance record = skim(twin);
      if (record == null) {
        ended = true;
        break;
      }
      lastMicros = TimeOrderedReader.micros(record.time());
      earliest = Math.min(earliest, lastMicros);
      size += record.bytes();
      read++;
      givenUp = size > BLOCK_RECORDS * LARGE_RECORD_BYTES;
    }
    ahead.add(new Block(read, earliest, size));
    bytes += size;
  }

  @Override
  public void close() throws IOException {
    twin.close();
  }
}
