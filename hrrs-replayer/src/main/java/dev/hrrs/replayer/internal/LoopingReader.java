package dev.hrrs.replayer.internal;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.replayer.RecordSource;
import dev.hrrs.streams.spi.TimeOrderedReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The records of a run in order of time, pass after pass. */
public final class LoopingReader implements Closeable {
  private final @Nullable RecordSource again;
  private final ReplayPlan.Window window;
  private final ReasonCounts skipped = new ReasonCounts();
  private TimeOrderedReader reader;
  private int number = 1;
  private long late;
  private long filtered;
  private long added;

  /** {@code again} is null unless the run loops. */
  public LoopingReader(
      HttpRequestRecordReader first, @Nullable RecordSource again, ReplayPlan.Window window)
      throws IOException {
    this.again = again;
    this.window = window;
    this.reader = TimeOrderedReader.forReplay(first, window.span(), window.bytes());
  }

  HttpRequestRecordReader current() {
    return reader;
  }

  int number() {
    return number;
  }

  /** Starts the next pass, if the run loops. */
  boolean advance() throws IOException {
    if (again == null) {
      return false;
    }
    HttpRequestRecordReader next = again.open();
    skipped.addAll(reader.skipped());
    late += reader.late();
    filtered += reader.filtered();
    added += reader.added();
    TimeOrderedReader finished = reader;
    reader = TimeOrderedReader.forReplay(next, window.span(), window.bytes());
    number++;
    finished.close();
    return true;
  }

  Map<String, Long> skipped() {
    ReasonCounts all = new ReasonCounts();
    all.addAll(skipped.snapshot());
    all.addAll(reader.skipped());
    return all.snapshot();
  }

  long filtered() {
    return filtered + reader.filtered();
  }

  /** Closes what was opened here, and leaves the caller's reader open. */
  public void release() throws IOException {
    reader.closeLookahead();
  }

  long added() {
    return added + reader.added();
  }

  long late() {
    return late + reader.late();
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
