package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.streams.spi.RecordStamper;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Reads the messages of a file or a pipe. Each gets the time at which it was read. */
final class RawReader implements HttpRequestRecordReader, StreamCutter.Listener {
  private final InputStream in;
  private final String source;
  private final ReadOptions options;
  private final StreamCutter cutter;
  private final RecordStamper stamper = new RecordStamper();
  private final String connection = stamper.connection(1);
  private final byte[] buffer = new byte[8 << 10];

  /** Records and skips, in their order. */
  private final ArrayDeque<Object> found = new ArrayDeque<>();

  private boolean ended;

  RawReader(InputStream in, String source, ReadOptions options) {
    this.in = in;
    this.source = source;
    this.options = options;
    cutter = StreamCutter.factory(options).apply(this);
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    while (!found.isEmpty() || !ended) {
      Object next = found.poll();
      if (next instanceof HttpRequestRecord record) {
        return record;
      }
      if (next instanceof Skip skip) {
        options.skipHandler().skipped(skip);
      } else {
        readMore();
      }
    }
    return null;
  }

  private void readMore() throws IOException {
    int count = in.read(buffer);
    if (count < 0) {
      cutter.end(true);
    }
    ended = count < 0 || !cutter.feed(buffer, 0, count);
    if (ended && count >= 0) {
      options.note("inputs that were not read to their end", 1);
    } else if (!ended && cutter.idleNanos() > 0 && in.available() == 0) {
      LockSupport.parkNanos(cutter.idleNanos());
      if (in.available() == 0) {
        cutter.pause();
      }
    }
  }

  @Override
  public void onMessage(Payload body) {
    found.add(stamper.nextRaw("tcp").connection(connection).payload(body).build());
  }

  @Override
  public void onSkip(long offset, String reason, String detail) {
    found.add(new Skip(source + ", offset " + offset, reason, detail));
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
