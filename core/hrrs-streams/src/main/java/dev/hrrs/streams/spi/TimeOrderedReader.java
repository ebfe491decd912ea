package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Restores the order of arrival. Records are written on completion, so a slow request follows those
 * that arrived after it. One that is later than the window goes at once, and is counted.
 */
public final class TimeOrderedReader extends HoldingReader {
  public static final Duration DEFAULT_SPAN = Duration.ofSeconds(60);
  public static final long DEFAULT_BYTES = 32 << 20;

  /** A source that is quiet for this long is live, and its records are not held for later ones. */
  private static final Duration QUIET = Duration.ofMillis(50);

  private record Held(HttpRequestRecord record, long micros, long sequence, long bytes) {}

  private static final Comparator<Held> ORDER =
      Comparator.comparingLong(Held::micros).thenComparingLong(Held::sequence);

  private final HttpRequestRecordReader source;
  private final long spanMicros;
  private final long maxBytes;
  private final boolean forReplay;

  // Most records come in order, and a queue takes those far more cheaply than a heap.
  private final ArrayDeque<Held> inOrder = new ArrayDeque<>();
  private final PriorityQueue<Held> outOfOrder = new PriorityQueue<>(ORDER);
  private @Nullable TimestampLookahead lookahead;
  private long heldBytes;
  private long sequence;
  private long lastReadMicros;
  private long lastGivenMicros = Long.MIN_VALUE;
  private long late;
  private boolean ended;
  private boolean live;
  private boolean settled;

  private TimeOrderedReader(
      HttpRequestRecordReader source, Duration span, long maxBytes, boolean forReplay) {
    this.forReplay = forReplay;
    this.source = source;
    this.spanMicros = TimeUnit.MICROSECONDS.convert(span);
    this.maxBytes = maxBytes;
  }

  public static TimeOrderedReader of(HttpRequestRecordReader source) {
    return of(source, DEFAULT_SPAN, DEFAULT_BYTES);
  }

  public static TimeOrderedReader of(HttpRequestRecordReader source, Duration span, long maxBytes) {
    return of(source, span, maxBytes, false);
  }

  /** It acknowledges, as it reads them, the records that don't wait for an answer. */
  public static TimeOrderedReader forReplay(
      HttpRequestRecordReader source, Duration span, long maxBytes) throws IOException {
    return of(source, span, maxBytes, true).lookingAhead();
  }

  /**
   * This window replaces the one of a reader that is ordered already, unless that has begun or
   * looks ahead.
   */
  private static TimeOrderedReader of(
      HttpRequestRecordReader source, Duration span, long maxBytes, boolean forReplay) {
    if (source instanceof TimeOrderedReader ordered) {
      return ordered.sequence > 0 || ordered.settled
          ? ordered
          : new TimeOrderedReader(ordered.source, span, maxBytes, forReplay);
    }
    return new TimeOrderedReader(source, span, maxBytes, forReplay);
  }

  /** Trades a second reading of the input, where that is possible, for holding less of it. */
  public TimeOrderedReader lookingAhead() throws IOException {
    HttpRequestRecordReader twin =
        lookahead == null
                && sequence == 0
                && maxBytes > 0
                && source instanceof TimestampLookahead.Repeatable repeatable
            ? repeatable.again()
            : null;
    settled = true;
    lookahead = twin == null ? lookahead : new TimestampLookahead(twin, spanMicros, maxBytes);
    return this;
  }

  /** How many records came after a later one had already been given out. */
  public long late() {
    return late;
  }

  @Override
  protected @Nullable HttpRequestRecord readHeld() throws IOException {
    while (!ended && !isWindowFull() && (earliest() == null || isSourceReady())) {
      keep(take(source));
    }
    Held next = earliest();
    if (next == null) {
      return null;
    }
    if (!inOrder.isEmpty() && inOrder.element().sequence() == next.sequence()) {
      inOrder.remove();
    } else {
      outOfOrder.remove();
    }
    heldBytes -= next.bytes();
    if (next.micros() < lastGivenMicros) {
      late++;
    } else {
      lastGivenMicros = next.micros();
    }
    return next.record();
  }

  private boolean isSourceReady() throws IOException {
    boolean ready = source.awaitNext(live ? Duration.ZERO : QUIET);
    live |= !ready;
    return ready;
  }

  private boolean isWindowFull() throws IOException {
    Held earliest = earliest();
    return earliest != null
        && (heldBytes >= maxBytes
            || spanMicros == 0
            || lastReadMicros - earliest.micros() > spanMicros
            || earliest.micros() < lastGivenMicros
            || (lookahead != null && earliest.micros() <= lookahead.earliestAfter(sequence)));
  }

  private void keep(@Nullable HttpRequestRecord record) {
    if (record == null) {
      ended = true;
      return;
    }
    if (forReplay && !record.receipt().awaitsAnswer()) {
      record.receipt().release();
    }
    lastReadMicros = micros(record.timestamp());
    Held held = new Held(record, lastReadMicros, sequence++, HeapEstimate.of(record));
    (inOrder.isEmpty() || inOrder.getLast().micros() <= held.micros() ? inOrder : outOfOrder)
        .add(held);
    heldBytes += held.bytes();
  }

  static long micros(Instant time) {
    return time.getEpochSecond() * 1_000_000 + time.get(ChronoField.MICRO_OF_SECOND);
  }

  private @Nullable Held earliest() {
    Held queued = inOrder.peek();
    Held heaped = outOfOrder.peek();
    return heaped == null || (queued != null && ORDER.compare(queued, heaped) < 0)
        ? queued
        : heaped;
  }

  @Override
  protected boolean awaitHeld(Duration timeout) throws IOException {
    return ended || earliest() != null || source.awaitNext(timeout);
  }

  @Override
  public Map<String, Long> skipped() {
    return source.skipped();
  }

  @Override
  protected void closeSource() throws IOException {
    try (source) {
      closeLookahead();
    }
  }

  public void closeLookahead() throws IOException {
    TimestampLookahead leaving = lookahead;
    lookahead = null;
    if (leaving != null) {
      leaving.close();
    }
  }

  @Override
  public long filtered() {
    return source.filtered();
  }

  @Override
  public long added() {
    return source.added();
  }
}
