package dev.hrrs.records.spi;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.zip.ZipException;

/**
 * Finds the lines of a stream in place, whatever ends them. It passes over blank lines, and reports
 * lines that are too long or that damaged gzip cut off.
 */
public final class LineScanner implements Closeable {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** Small at first, since a merge may hold thousands of scanners. */
  private static final int FIRST_CAPACITY = 4 << 10;

  private static final int FULL_SPEED_CAPACITY = 64 << 10;

  private final InputStream in;
  private final String source;
  private final ReadOptions options;
  private byte[] buffer = new byte[FIRST_CAPACITY];
  private int limit;
  private int unread;
  private int start;
  private int end;
  private long number;
  private long totalBytes;
  private boolean afterCarriageReturn;
  private boolean ended;

  public LineScanner(InputStream in, String source, ReadOptions options) {
    this.in = in;
    this.source = source;
    this.options = options;
  }

  /** Holds the current line from {@link #start} to {@link #end}, until the next call. */
  public byte[] buffer() {
    return buffer;
  }

  public int start() {
    return start;
  }

  public int end() {
    return end;
  }

  /** Moves to the next line that has something on it. */
  public boolean next() throws IOException {
    while (true) {
      try {
        if (!scanLine()) {
          return false;
        }
      } catch (ZipException damage) {
        long lostLines = unread < limit ? 1 : 0;
        unread = limit;
        options
            .skipHandler()
            .skipped(
                new Skip(source + ":" + (number + 1), Skip.DAMAGED, Text.cause(damage), lostLines));
        number += lostLines;
        continue;
      }
      // Joined files bring their marks along, and a crash can leave zeros where a line was to go.
      start += Text.byteOrderMarkLength(buffer, start, end);
      while (start < end && buffer[start] == 0) {
        start++;
      }
      if (!isBlank()) {
        return true;
      }
    }
  }

  public String place() {
    return source + ":" + number;
  }

  /** Reports that the current line gave no record. */
  public void skip(String reason, String detail) throws IOException {
    options.skipHandler().skipped(new Skip(place(), reason, detail));
  }

  private boolean scanLine() throws IOException {
    int searched = 0;
    boolean tooLong = false;
    while (true) {
      if (afterCarriageReturn && unread < limit) {
        afterCarriageReturn = false;
        unread += buffer[unread] == '\n' ? 1 : 0;
      }
      int lineEnd = findLineEnd(unread + searched);
      tooLong |= lineEnd - unread > options.maxLineBytes();
      if (lineEnd < limit || ended) {
        if (unread == limit && !tooLong) {
          return false;
        }
        start = tooLong ? lineEnd : unread;
        end = lineEnd;
        afterCarriageReturn = lineEnd < limit && buffer[lineEnd] == '\r';
        unread = Math.min(limit, lineEnd + 1);
        number++;
        if (tooLong) {
          skip(
              Skip.TOO_LARGE,
              "the line is over the limit of " + options.maxLineBytes() + " bytes (max-line-size)");
        }
        return true;
      }
      unread = tooLong ? limit : unread;
      searched = limit - unread;
      fill();
    }
  }

  /** The first CR or LF at or after {@code from}, or the limit. Tests eight bytes at a time. */
  private int findLineEnd(int from) {
    int i = from;
    while (i < limit) {
      if (i + 8 <= limit) {
        long word = (long) LONGS.get(buffer, i);
        long belowFourteen = (word - 0x0e0e0e0e0e0e0e0eL) & ~word & 0x8080808080808080L;
        if (belowFourteen == 0) {
          i += 8;
          continue;
        }
        i += Long.numberOfTrailingZeros(belowFourteen) >>> 3;
      }
      if (buffer[i] == '\n' || buffer[i] == '\r') {
        return i;
      }
      i++;
    }
    return limit;
  }

  private void fill() throws IOException {
    int kept = limit - unread;
    boolean worthGrowing = buffer.length < FULL_SPEED_CAPACITY && totalBytes > 16L * buffer.length;
    byte[] target = kept == buffer.length || worthGrowing ? new byte[grownCapacity()] : buffer;
    if (unread > 0 || target != buffer) {
      System.arraycopy(buffer, unread, target, 0, kept);
    }
    buffer = target;
    unread = 0;
    limit = kept;
    // A file channel stages each read in direct memory of the same size.
    int count = in.read(buffer, limit, Math.min(buffer.length - limit, 4 * FULL_SPEED_CAPACITY));
    ended = count < 0;
    limit += Math.max(count, 0);
    totalBytes += Math.max(count, 0);
  }

  private int grownCapacity() {
    long doubled = 2L * buffer.length;
    return (int)
        (doubled < options.maxLineBytes()
            ? doubled
            : Math.max(buffer.length, options.maxLineBytes() + 1));
  }

  /** An empty spreadsheet row is saved as its separators. */
  private boolean isBlank() {
    for (int i = start; i < end; i++) {
      if (" \t,;\"\032".indexOf(buffer[i]) < 0) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
