package dev.hrrs.streams.spi;

import dev.hrrs.api.Acknowledgement;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Receipt;
import dev.hrrs.api.Skip;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Carries records from the threads that feed it to one reader, within a limit in bytes. Skips and a
 * failure are queued too, and each takes effect on the reader's thread, in its turn.
 */
public final class RecordQueue extends HoldingReader {
  private static final Duration POLL = Duration.ofMillis(50);

  /** How long records that are on their way are waited for, before the input counts as quiet. */
  private static final Duration STALL = Duration.ofSeconds(5);

  private static final long DROP_NOTICE_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long SKIP_BYTES = 512;

  /** How a queue differs from the plain one. */
  public enum Trait {
    /** Its records come from several places, and should be put in order. */
    UNORDERED,
    /**
     * Its reader is woken only for a batch of records, which costs less, and else finds them later.
     */
    BATCHED
  }

  /** What became of a record that was offered. */
  public enum Offer {
    QUEUED,
    DROPPED,
    ENDED
  }

  private record Entry(
      @Nullable HttpRequestRecord record, @Nullable Skip skip, Receipt receipt, long bytes) {}

  private final String name;
  private final ReadOptions options;
  private final long maxBytes;
  private final Set<Trait> traits;
  private final ArrayDeque<Entry> entries = new ArrayDeque<>();
  private Closeable feeders = () -> {};
  private @Nullable Runnable starter;
  private String dropReason = "the output was behind";
  private @Nullable HttpRequestRecord next;
  private @Nullable IOException failure;
  private long bytes;
  private long dropped;
  private long refused;
  private long dropNoticeNanos = System.nanoTime();
  private boolean moreIsComing;
  private boolean ended;

  public RecordQueue(String name, ReadOptions options, long maxBytes, Trait... traits) {
    this.name = name;
    this.options = options;
    this.maxBytes = maxBytes;
    this.traits = Set.of(traits);
  }

  /** Names what ends the store's threads. */
  public RecordQueue closing(Closeable threads) {
    feeders = threads;
    return this;
  }

  public boolean isUnordered() {
    return traits.contains(Trait.UNORDERED);
  }

  /** Names what starts the feeding, which is then put off until the first read. */
  public RecordQueue starting(Runnable feeding) {
    starter = feeding;
    return this;
  }

  /** Names the reason that dropped records are counted under. */
  public RecordQueue droppingAs(String reason) {
    dropReason = reason;
    return this;
  }

  /** Waits at most this long for room, and says if there is any. */
  public synchronized boolean awaitRoom(Duration timeout) throws InterruptedException {
    if (bytes > maxBytes && !ended) {
      TimeUnit.NANOSECONDS.timedWait(this, timeout.toNanos());
    }
    return bytes <= maxBytes;
  }

  /** Whether a feeder may go on. Once the input has ended, nothing is kept anyway. */
  public synchronized boolean hasRoom() {
    return bytes <= maxBytes || ended;
  }

  /** Takes a record, room or not. False if the input has ended. */
  public boolean add(HttpRequestRecord record, @Nullable Acknowledgement acknowledgement) {
    HttpRequestRecord queued =
        acknowledgement == null ? record : record.withReceipt(Receipt.of(acknowledgement));
    return add(new Entry(queued, null, queued.receipt(), HeapEstimate.of(queued)));
  }

  public boolean add(Skip skip, @Nullable Acknowledgement acknowledgement) {
    return add(
        new Entry(
            null,
            skip,
            acknowledgement == null ? Receipt.NONE : Receipt.of(acknowledgement),
            SKIP_BYTES));
  }

  private synchronized boolean add(Entry entry) {
    // Also when it is refused, so that its source does not take it for delivered.
    entry.receipt().hold();
    if (!ended) {
      entries.add(entry);
      bytes += entry.bytes();
      if (traits.contains(Trait.BATCHED) ? bytes > maxBytes / 16 : entries.size() == 1) {
        notifyAll();
      }
    }
    return !ended;
  }

  /** Takes a record, and then waits until there is room for more. False if the input has ended. */
  public synchronized boolean put(HttpRequestRecord record) throws InterruptedException {
    if (add(record, null) && bytes > maxBytes) {
      while (bytes > maxBytes / 2 && !ended) {
        wait();
      }
    }
    return !ended;
  }

  /** For a feeder that must not wait: with no room, the record is dropped and counted. */
  public synchronized Offer offer(HttpRequestRecord record) {
    // Without its end mark a connection would stay open, and keep its locks.

    Offer outcome =
        ended
            ? Offer.ENDED
            : bytes > maxBytes && !Messages.isEndMark(record) ? Offer.DROPPED : Offer.QUEUED;
    if (outcome == Offer.QUEUED) {
      add(record, null);
    } else {
      refused++;
      dropped += outcome == Offer.DROPPED ? 1 : 0;
    }
    return outcome;
  }

  /** The records that were offered and not queued. */
  @Override
  public synchronized Map<String, Long> skipped() {
    return refused == 0 ? Map.of() : Map.of(dropReason, refused);
  }

  /** Says that the store is behind its source, so that an empty queue is no quiet input. */
  public synchronized void expectMore(boolean coming) {
    if (moreIsComing != coming) {
      moreIsComing = coming;
      notifyAll();
    }
  }

  /**
   * Takes no more. What it holds is still read, and then the failure is thrown, if there is one.
   */
  public synchronized void end(@Nullable IOException cause) {
    failure = ended ? failure : cause;
    ended = true;
    notifyAll();
  }

  /** Ends the input, and returns the records that have not been read. */
  public synchronized List<HttpRequestRecord> takeBack() {
    List<HttpRequestRecord> unread =
        entries.stream().map(Entry::record).filter(Objects::nonNull).toList();
    entries.clear();
    bytes = 0;
    end(null);
    return unread;
  }

  public synchronized int size() {
    return entries.size();
  }

  public synchronized boolean hasEnded() {
    return ended;
  }

  @Override
  protected boolean awaitHeld(Duration timeout) throws IOException {
    Runnable feeding = starter;
    if (feeding != null) {
      starter = null;
      feeding.run();
    }
    long start = next == null ? System.nanoTime() : 0;
    while (next == null) {
      if (options.isStopping()) {
        end(null);
      }
      Entry entry = poll(start, timeout);
      if (entry == null) {
        return isExhausted();
      }
      open(entry);
    }
    return true;
  }

  private synchronized boolean isExhausted() {
    return ended && entries.isEmpty() && dropped == 0;
  }

  private synchronized @Nullable Entry poll(long start, Duration timeout) throws IOException {
    if (dropped > 0 && (ended || System.nanoTime() - dropNoticeNanos > DROP_NOTICE_NANOS)) {
      Skip skip =
          new Skip(name, dropReason, dropped + " requests came while " + dropReason, dropped);
      dropped = 0;
      dropNoticeNanos = System.nanoTime();
      return new Entry(null, skip, Receipt.NONE, 0);
    }
    try {
      while (entries.isEmpty() && !ended) {
        long left =
            (moreIsComing && timeout.compareTo(STALL) < 0 ? STALL : timeout).toNanos()
                - (System.nanoTime() - start);
        if (left <= 0) {
          return null;
        }
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for a record");
    }
    Entry entry = entries.poll();
    long before = bytes;
    bytes -= entry == null ? 0 : entry.bytes();
    // Waking the feeders for each free place would cost more than the record that fills it.
    if (before > maxBytes / 2 && bytes <= maxBytes / 2) {
      notifyAll();
    }
    return entry;
  }

  private void open(Entry entry) throws IOException {
    if (entry.receipt().isRevoked()) {
      return;
    }
    if (entry.skip() != null) {
      options.skipHandler().skipped(entry.skip());
      entry.receipt().release();
    }
    next = entry.record();
  }

  @Override
  protected @Nullable HttpRequestRecord readHeld() throws IOException {
    while (!awaitHeld(POLL)) {
      // Each round notices a request to stop.
    }
    HttpRequestRecord record = next;
    next = null;
    synchronized (this) {
      if (record == null && failure != null) {
        throw failure;
      }
    }
    return record;
  }

  @Override
  protected void closeSource() throws IOException {
    end(null);
    Closeable threads = feeders;
    feeders = () -> {};
    threads.close();
  }
}
