package dev.hrrs.api.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The reader of a store that has threads of its own. They put records, skips and failures in, and
 * each takes effect on the reader's thread, in its turn.
 */
public final class Inbox implements HttpRequestRecordReader {
  private static final Duration POLL = Duration.ofMillis(50);

  /** How long records that are on their way are waited for, before the input counts as quiet. */
  private static final Duration STALL = Duration.ofSeconds(5);

  private static final long DROP_NOTICE_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long SKIP_BYTES = 512;

  /** What a store says of its records. */
  public enum Trait {
    /** They come from several places, and should be put in order. */
    UNORDERED,
    /** A replay need not have sent one for it to count as delivered. */
    SETTLED_ONLY_BY_STORING
  }

  private record Entry(
      @Nullable HttpRequestRecord record,
      @Nullable Skip skip,
      Receipts.@Nullable Receipt receipt,
      long bytes) {}

  private final String name;
  private final ReadOptions options;
  private final long maxBytes;
  private final Set<Trait> traits;
  private final ArrayDeque<Entry> entries = new ArrayDeque<>();
  private Closeable feeders = () -> {};
  private Receipts receipts = Receipts.NONE;
  private @Nullable Instant origin;
  private @Nullable HttpRequestRecord next;
  private @Nullable IOException failure;
  private long bytes;
  private long dropped;
  private long dropNoticeNanos = System.nanoTime();
  private boolean moreIsComing;
  private boolean ended;

  public Inbox(String name, ReadOptions options, long maxBytes, Trait... traits) {
    this.name = name;
    this.options = options;
    this.maxBytes = maxBytes;
    this.traits = Set.of(traits);
  }

  /** Names what ends the store's threads. */
  public Inbox closing(Closeable threads) {
    feeders = threads;
    return this;
  }

  public boolean isUnordered() {
    return traits.contains(Trait.UNORDERED);
  }

  /** See {@link Receipts#origin()}. */
  public void origin(Instant time) {
    origin = time;
  }

  public void issueTo(Receipts book) {
    receipts = book;
    if (origin != null) {
      book.origin(origin);
    }
  }

  /** Waits at most this long for room, and says if there is any. */
  public synchronized boolean awaitRoom(Duration timeout) throws InterruptedException {
    if (bytes > maxBytes && !ended) {
      TimeUnit.NANOSECONDS.timedWait(this, timeout.toNanos());
    }
    return bytes <= maxBytes;
  }

  /** Takes a record, room or not. False if the input has ended. */
  public boolean add(HttpRequestRecord record, Receipts.@Nullable Receipt receipt) {
    return add(new Entry(record, null, receipt, Footprint.of(record)));
  }

  public boolean add(Skip skip, Receipts.@Nullable Receipt receipt) {
    return add(new Entry(null, skip, receipt, SKIP_BYTES));
  }

  private synchronized boolean add(Entry entry) {
    if (!ended) {
      entries.add(entry);
      bytes += entry.bytes();
      if (entries.size() == 1) {
        notifyAll();
      }
    }
    return !ended;
  }

  /** For a sender that must not wait: with no room, the record is dropped and counted. */
  public synchronized boolean offer(HttpRequestRecord record) {
    boolean full = bytes > maxBytes && !ended;
    dropped += full ? 1 : 0;
    return full || add(record, null);
  }

  /** Says that the store is behind its source, so that an empty inbox is no quiet input. */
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

  public synchronized boolean hasEnded() {
    return ended;
  }

  @Override
  public boolean awaitNext(Duration timeout) throws IOException {
    long start = System.nanoTime();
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
          new Skip(
              name,
              "the output was behind",
              dropped + " requests came while the output was behind",
              dropped);
      dropped = 0;
      dropNoticeNanos = System.nanoTime();
      return new Entry(null, skip, null, 0);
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
    Receipts.Receipt receipt = entry.receipt();
    if (receipt != null && receipt.isTakenBack()) {
      return;
    }
    if (entry.skip() != null) {
      options.skipHandler().skipped(entry.skip());
    }
    Receipts.Promise promise = receipts.promised();
    boolean deferred =
        promise == Receipts.Promise.STORED
            || (promise != null && !traits.contains(Trait.SETTLED_ONLY_BY_STORING));
    if (receipt != null && entry.record() != null && deferred) {
      receipts.issue(entry.record(), receipt);
    } else if (receipt != null) {
      receipt.settle();
    }
    next = entry.record();
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    while (!awaitNext(POLL)) {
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
  public void close() throws IOException {
    end(null);
    Closeable threads = feeders;
    feeders = () -> {};
    threads.close();
  }
}
