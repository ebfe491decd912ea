package dev.hrrs.interop.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.interop.spi.GorPairs;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads the records of a GoReplay file. */
final class GorReader implements HttpRequestRecordReader {
  private final GorScanner messages;
  private final ReadOptions options;
  private final GorPairs pairs = new GorPairs();
  private boolean ended;

  GorReader(GorScanner messages, ReadOptions options) {
    this.messages = messages;
    this.options = options;
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    HttpRequestRecord record;
    while ((record = pairs.poll(ended)) == null && !ended) {
      take(messages.next());
    }
    if (record == null) {
      pairs.noteReplayed(options);
    }
    return record;
  }

  private void take(@Nullable GorMessage message) throws IOException {
    if (message == null) {
      ended = true;
      Skip orphans = pairs.orphans(messages.place());
      if (orphans != null) {
        options.skipHandler().skipped(orphans);
      }
      return;
    }
    String excess = message.headExcess(options);
    if (excess == null) {
      pairs.add(message);
    } else {
      messages.skip(Skip.TOO_LARGE, excess);
    }
  }

  @Override
  public void close() throws IOException {
    messages.close();
  }
}
