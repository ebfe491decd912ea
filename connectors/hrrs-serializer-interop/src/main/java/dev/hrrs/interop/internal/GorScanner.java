package dev.hrrs.interop.internal;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.http.spi.GorMessages;
import dev.hrrs.http.spi.MessageHead;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Finds the messages of a GoReplay file, and reports those that are damaged or too large. */
final class GorScanner implements Closeable {
  private static final int SEPARATOR_BYTES = GorFormat.MONKEYS.length + 4;

  private final InputStream in;
  private final String source;
  private final ReadOptions options;
  private byte[] buffer = new byte[8 << 10];
  private int start;
  private int searched;
  private int limit;
  private long line = 1;
  private long firstLine = 1;
  private boolean ended;

  GorScanner(InputStream in, String source, ReadOptions options) {
    this.in = in;
    this.source = source;
    this.options = options;
  }

  /** Where the last message began. */
  String place() {
    return source + ":" + firstLine;
  }

  @Nullable GorMessage next() throws IOException {
    while (!ended || start < limit) {
      firstLine = line;
      boolean tooLarge = false;
      int separator;
      while ((separator = findSeparator()) < 0 && !ended) {
        tooLarge |= searched - start > options.maxLineBytes();
        start = tooLarge ? searched : start;
        fill();
      }
      int from = start;
      int to = separator < 0 ? limit : separator;
      start = searched = separator < 0 ? limit : afterMonkeys(separator + 1);
      // Where every line end became CRLF, the one before the separator did too.
      to -= separator > from && buffer[start - 2] == '\r' && buffer[to - 1] == '\r' ? 1 : 0;
      if (tooLarge || to - from > options.maxLineBytes()) {
        skip(
            Skip.TOO_LARGE,
            "the message is over the limit of "
                + options.maxLineBytes()
                + " bytes (max-line-size)");
      } else if (!isBlank(from, to)) {
        try {
          if (separator < 0 && MessageHead.end(buffer, from, to) < 0 && buffer[to - 1] != '\n') {
            throw new IllegalArgumentException("the message is cut short");
          }
          return GorMessage.parse(
              buffer, from, to, options.settings().containsKey(GorMessages.BINARY));
        } catch (IllegalArgumentException invalid) {
          skip(Skip.DAMAGED, Text.cause(invalid));
        }
      }
    }
    return null;
  }

  private boolean isBlank(int from, int to) {
    return IntStream.range(from, to).allMatch(i -> buffer[i] >= 0 && buffer[i] <= ' ');
  }

  void skip(String reason, String detail) throws IOException {
    options.skipHandler().skipped(new Skip(place(), reason, detail));
  }

  /** The line end before the next separator, or -1. */
  private int findSeparator() {
    for (; searched < limit; searched++) {
      if (buffer[searched] == '\n') {
        if (afterMonkeys(searched + 1) > 0) {
          line += 2;
          return searched;
        }
        if (!ended && limit - searched < SEPARATOR_BYTES) {
          return -1;
        }
        line++;
      }
    }
    return -1;
  }

  private int afterMonkeys(int at) {
    int end = at + GorFormat.MONKEYS.length;
    if (end > limit
        || !Arrays.equals(buffer, at, end, GorFormat.MONKEYS, 0, GorFormat.MONKEYS.length)) {
      return -1;
    }
    end += end < limit && buffer[end] == '\r' ? 1 : 0;
    return end < limit && buffer[end] == '\n' ? end + 1 : end == limit && ended ? end : -1;
  }

  private void fill() throws IOException {
    if (start > 0 || limit == buffer.length) {
      byte[] target =
          limit - start > buffer.length / 2
              ? new byte
                  [Math.min(2 * buffer.length, options.maxLineBytes() + 4096) + SEPARATOR_BYTES]
              : buffer;
      System.arraycopy(buffer, start, target, 0, limit - start);
      buffer = target;
      searched -= start;
      limit -= start;
      start = 0;
    }
    try {
      int count = in.read(buffer, limit, Math.min(buffer.length - limit, 256 << 10));
      ended = count < 0;
      limit += Math.max(0, count);
    } catch (ZipException damage) {
      options
          .skipHandler()
          .skipped(new Skip(place(), Skip.DAMAGED, Text.cause(damage), limit > start ? 1 : 0));
      start = searched = limit;
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
