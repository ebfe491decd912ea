package dev.hrrs.recorder.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.recorder.spi.MemoryPool;
import dev.hrrs.recorder.spi.QueuedRequest;
import dev.hrrs.recorder.spi.Recorder;
import dev.hrrs.recorder.spi.RecorderCounters;
import dev.hrrs.recorder.spi.RecorderCounters.Loss;
import dev.hrrs.records.spi.Base64Line;
import dev.hrrs.streams.spi.Units;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one thread that builds, encodes and writes records. Under traffic it wakes on a timer, since
 * waking it for each request would cost more than a small record does.
 */
public final class RecordWriterThread {
  private static final Logger LOG = LoggerFactory.getLogger(Recorder.LOGGER);
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
  private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(5);

  private static final AtomicBoolean WARM = new AtomicBoolean();

  /** The container dispatches to an error page right after the filter returns, if at all. */
  private static final long ERROR_PAGE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /** Changes or drops a record just before it is written. */
  @FunctionalInterface
  public interface RecordFilter {
    @Nullable HttpRequestRecord apply(HttpRequestRecord record) throws RecordRejectedException;
  }

  private final CountedOutput output;
  private final RecordFilter filter;
  private final RecorderCounters counters;
  private final MemoryPool memory;
  private final long flushAgeNanos;
  private final Queue<QueuedRequest> queue = new ConcurrentLinkedQueue<>();
  private final Queue<FlushRequest> flushRequests = new ConcurrentLinkedQueue<>();
  private final Thread thread = new Thread(this::run, "hrrs-recorder");
  private volatile boolean asleep;
  private volatile boolean closing;
  private volatile boolean abandoned;
  private long oldestUnflushedNanos;
  private boolean failing;

  private record FlushRequest(long askedNanos, CompletableFuture<Boolean> done) {}

  public RecordWriterThread(
      CountedOutput output,
      RecordFilter filter,
      RecorderCounters counters,
      MemoryPool memory,
      Duration flushInterval) {
    this.output = output;
    this.filter = filter;
    this.counters = counters;
    this.memory = memory;
    // The other half is for the timer, the wait for an error page, and the write itself.
    this.flushAgeNanos = flushInterval.toNanos() / 2;
    thread.setDaemon(true);
    thread.start();
  }

  public QueuedRequest submit(QueuedRequest.Parts parts, boolean awaitsErrorPage) {
    QueuedRequest queued =
        new QueuedRequest(parts, System.nanoTime() + (awaitsErrorPage ? ERROR_PAGE_NANOS : 0));
    counters.countQueued(1);
    queue.add(queued);
    if (abandoned) {
      dropQueued();
    } else if (asleep || memory.isFillingUp()) {
      LockSupport.unpark(thread);
    }
    return queued;
  }

  /** Whether all that was submitted before the call reached the output in time. */
  public boolean flush(Duration patience) {
    FlushRequest request = new FlushRequest(System.nanoTime(), new CompletableFuture<>());
    flushRequests.add(request);
    LockSupport.unpark(thread);
    try {
      return request.done().get(patience.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      return false;
    } catch (ExecutionException | TimeoutException stalled) {
      flushRequests.remove(request);
      LOG.warn(
          "hrrs: the output has taken nothing for {}; a pipe may have no reader, or a disk or a"
              + " hook may hang",
          Units.format(patience));
      return false;
    }
  }

  /** Writes what is queued and ends the thread. {@code unblock} is the last resort for a stall. */
  public void close(Duration patience, Closeable unblock) {
    closing = true;
    LockSupport.unpark(thread);
    try {
      thread.join(patience.toMillis());
      abandoned = true;
      if (thread.isAlive()) {
        thread.interrupt();
        unblock.close();
        thread.join(patience.toMillis());
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } catch (IOException failure) {
      LOG.warn("hrrs: the stalled output could not be released", failure);
    }
    abandoned = true;
    dropQueued();
  }

  private void run() {
    warmUp();
    long lastWorkNanos = System.nanoTime();
    while (!closing) {
      // A hook may leave the flag set, which would close the file and spin this loop.
      Thread.interrupted();
      FlushRequest request = flushRequests.peek();
      if (writeReady(request)) {
        lastWorkNanos = System.nanoTime();
      }
      QueuedRequest waiting = queue.peek();
      if (request != null
          && (waiting == null || waiting.readyNanos() - request.askedNanos() > ERROR_PAGE_NANOS)) {
        flushRequests.remove(request);
        request.done().complete(output.confirm() && !failing);
        failing = false;
        continue;
      }
      flushIfDue();
      rest(System.nanoTime() - lastWorkNanos > IDLE_NANOS && !output.hasUnflushed());
    }
    for (QueuedRequest queued; !abandoned && (queued = queue.poll()) != null; ) {
      write(queued);
    }
    output.flush();
    output.close();
  }

  private static void warmUp() {
    try {
      if (WARM.compareAndSet(false, true)) {
        Base64Line.warmUp();
      }
    } catch (IOException | RuntimeException | OutOfMemoryError skipped) {
      LOG.debug("hrrs: the recorder starts cold", skipped);
    }
  }

  /** Writes until the queue is empty, or a flush that was asked for has waited long enough. */
  private boolean writeReady(@Nullable FlushRequest request) {
    boolean worked = false;
    long startNanos = System.nanoTime();
    for (QueuedRequest next = queue.peek(); next != null && !closing; next = queue.peek()) {
      long now = System.nanoTime();
      boolean yieldToFlush =
          now - startNanos > TICK_NANOS && (request != null || !flushRequests.isEmpty());
      if (!next.isReady(now) || yieldToFlush) {
        break;
      }
      queue.remove(next);
      write(next);
      flushIfDue();
      worked = true;
    }
    return worked;
  }

  private void write(QueuedRequest queued) {
    QueuedRequest.Parts parts = queued.claim();
    HttpRequestRecord record = parts == null ? null : build(parts);
    if (record != null) {
      if (!output.hasUnflushed()) {
        oldestUnflushedNanos = queued.readyNanos();
      }
      failing = !output.write(record);
    }
  }

  private @Nullable HttpRequestRecord build(QueuedRequest.Parts parts) {
    Loss blame = Loss.INTERNAL;
    HttpRequestRecord kept = null;
    try {
      HttpRequestRecord record = parts.toRecord();
      blame = Loss.HOOK;
      kept = filter.apply(record);
      if (kept == null) {
        counters.countFiltered();
      }
    } catch (RecordRejectedException rejected) {
      counters.countLost(Loss.REJECTED, 1, rejected);
    } catch (Throwable failure) {
      counters.countLost(blame, 1, failure);
    } finally {
      parts.release();
    }
    if (!abandoned) {
      Thread.interrupted();
    }
    counters.countQueued(kept == null ? -1 : 0);
    return kept;
  }

  private void flushIfDue() {
    if (output.hasUnflushed() && System.nanoTime() - oldestUnflushedNanos >= flushAgeNanos) {
      failing = !output.flush();
    }
  }

  private void rest(boolean idle) {
    if (idle) {
      memory.trim();
      asleep = true;
      if (queue.isEmpty()) {
        LockSupport.park(this);
      }
      asleep = false;
    } else if (flushRequests.isEmpty()) {
      LockSupport.parkNanos(this, Math.max(1_000_000, Math.min(TICK_NANOS, flushAgeNanos / 2)));
    } else {
      LockSupport.parkNanos(this, 1_000_000);
    }
  }

  private void dropQueued() {
    long dropped = 0;
    for (QueuedRequest queued; (queued = queue.poll()) != null; ) {
      QueuedRequest.Parts parts = queued.claim();
      if (parts != null) {
        parts.release();
        dropped++;
      }
    }
    if (dropped > 0) {
      counters.countQueued(-dropped);
      counters.countLost(Loss.SHUTDOWN, dropped, null);
    }
  }
}
