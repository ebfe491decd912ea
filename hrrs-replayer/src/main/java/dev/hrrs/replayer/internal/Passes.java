package dev.hrrs.replayer.internal;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.internal.Receipts;
import dev.hrrs.api.internal.Tally;
import dev.hrrs.records.internal.read.TimeOrderedReader;
import dev.hrrs.replayer.RecordSource;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The records of a run in order of time, pass after pass. */
public final class Passes implements Closeable {
  private final @Nullable RecordSource again;
  private final ReplayPlan.Window window;
  private final Tally skipped = new Tally();
  private TimeOrderedReader reader;
  private int number = 1;
  private long late;
  private long filtered;
  private long added;

  /** {@code again} is null unless the run loops. */
  public Passes(
      HttpRequestRecordReader first, @Nullable RecordSource again, ReplayPlan.Window window)
      throws IOException {
    this.again = again;
    this.window = window;
    this.reader = TimeOrderedReader.of(first, window.span(), window.bytes()).scouted();
  }

  HttpRequestRecordReader current() {
    return reader;
  }

  Receipts receipts() {
    return reader.receipts();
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
    reader = TimeOrderedReader.of(next, window.span(), window.bytes()).scouted();
    number++;
    finished.close();
    return true;
  }

  Map<String, Long> skipped() {
    Tally all = new Tally();
    all.addAll(skipped.snapshot());
    all.addAll(reader.skipped());
    return all.snapshot();
  }

  long filtered() {
    return filtered + reader.filtered();
  }

  /** Closes what was opened here, and leaves the caller's reader open. */
  public void release() throws IOException {
    reader.dismissScout();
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
