package dev.hrrs.records.internal.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat.Opener;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.Formats;
import dev.hrrs.records.spi.PlainBytes;
import dev.hrrs.streams.spi.TimestampLookahead;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads one file or pipe in the format that its content shows. Skips are held back until a record
 * is found, so that a file of another kind gets one error and not a warning for each line.
 */
public final class StreamReader implements HttpRequestRecordReader, TimestampLookahead.Skimmable {
  private static final int MAX_HELD_SKIPS = 1000;

  private final String source;
  private final Opener opener;
  private final ReadOptions options;
  private final List<Skip> held = new ArrayList<>();
  private long heldBeyondList;
  private @Nullable Closeable opened;
  private @Nullable HttpRequestRecordReader records;
  private byte[] head = new byte[0];
  private boolean foundRecord;

  public StreamReader(String source, Opener opener, ReadOptions options) {
    this.source = source;
    this.opener = opener;
    this.options = options;
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    HttpRequestRecord record = (records == null ? open() : records).read();
    if (!foundRecord) {
      if (record == null) {
        throw noRecords();
      }
      foundRecord = true;
      releaseSkips();
    }
    return record;
  }

  @Override
  public TimestampLookahead.@Nullable Glance skim() throws IOException {
    return TimestampLookahead.skim(records == null ? open() : records);
  }

  private HttpRequestRecordReader open() throws IOException {
    InputStream raw = opener.open();
    opened = raw;
    if (RawInput.mayApply(options)) {
      RawInput input = RawInput.examine(raw, source, options);
      raw = input.bytes();
      if (input.isRaw()) {
        // Its skips are about messages, and say nothing against the kind of file.
        foundRecord = true;
        records = Formats.named(RawInput.FORMAT).newReader(raw, source, options);
        opened = records;
        return records;
      }
    }
    PlainBytes bytes;
    try {
      bytes = PlainBytes.of(raw);
    } catch (IOException unreadable) {
      throw new IOException(source + ": " + Text.cause(unreadable), unreadable);
    }
    opened = bytes;
    head = bytes.head();
    records =
        Formats.forContent(bytes, options)
            .newReader(bytes, source, options.withSkipHandler(this::skipped));
    opened = records;
    return records;
  }

  private void skipped(Skip skip) throws IOException {
    if (foundRecord) {
      options.skipHandler().skipped(skip);
    } else if (held.size() < MAX_HELD_SKIPS) {
      held.add(skip);
    } else {
      heldBeyondList += skip.count();
    }
  }

  private void releaseSkips() throws IOException {
    head = new byte[0];
    for (Skip skip : held) {
      options.skipHandler().skipped(skip);
    }
    held.clear();
    if (heldBeyondList > 0) {
      options
          .skipHandler()
          .skipped(
              new Skip(
                  source,
                  Skip.DAMAGED,
                  heldBeyondList + " more lines before the first record are unreadable",
                  heldBeyondList));
    }
  }

  private NoRecordsException noRecords() {
    if (held.isEmpty()) {
      boolean empty = new String(head, ISO_8859_1).isBlank();
      return new NoRecordsException(
          source,
          empty
              ? "no records; it is empty"
              : "no records; it looks like " + FileKindGuess.describe(head),
          empty);
    }
    String likeness = head.length == 0 ? "damaged gzip or Zstandard" : FileKindGuess.describe(head);
    return new NoRecordsException(
        source, "no readable record; it looks like " + likeness + " (" + held.get(0) + ")", false);
  }

  @Override
  public void close() throws IOException {
    if (opened != null) {
      opened.close();
    }
  }
}
