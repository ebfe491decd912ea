package dev.hrrs.pipeline.spi.route;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.streams.spi.HeapEstimate;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.RecordQueue;
import dev.hrrs.streams.spi.ReplyChannel;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The records on their way into a route. It outlasts the route's restarts, and gives again what an
 * input is still waiting to hear of.
 */
final class RouteChannel {
  private static final long MAX_BYTES = 8 << 20;
  private static final long ROOM_POLL_MILLIS = 2;

  /** Whether the route runs or is about to, has been turned off, or has ended for good. */
  enum Gate {
    OPEN,
    OFF,
    CLOSED
  }

  private final String name;
  private final ArrayDeque<HttpRequestRecord> backlog = new ArrayDeque<>();
  private final Set<Forwarded> unacknowledged = Collections.synchronizedSet(new LinkedHashSet<>());
  private final ReasonCounts turnedAway = new ReasonCounts();
  volatile IntConsumer depths = depth -> {};
  private @Nullable RecordQueue queue;
  private long backlogBytes;
  private long received;
  private Gate gate = Gate.OFF;
  private boolean ended;

  RouteChannel(String name) {
    this.name = name;
  }

  Map<String, Long> turnedAway() {
    return turnedAway.snapshot();
  }

  /** Waits for room. The record's input hears of it once this route, too, has dealt with it. */
  synchronized void deliver(HttpRequestRecord record) throws InterruptedIOException {
    try {
      while (gate == Gate.OPEN
          && ((queue == null || queue.hasEnded()) ? backlogBytes > MAX_BYTES : !queue.hasRoom())) {
        wait(ROOM_POLL_MILLIS);
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while route://" + name + " was full");
    }
    received++;
    depths.accept(backlog.size() + (queue == null ? 0 : queue.size()));
    record.receipt().hold();
    if (gate != Gate.OPEN) {
      turnAway(record);
    } else if (queue == null || !enqueue(queue, record)) {
      backlog.add(record);
      backlogBytes += HeapEstimate.of(record);
    }
  }

  private boolean enqueue(RecordQueue into, HttpRequestRecord record) {
    if (!record.receipt().isPending()) {
      return into.add(record, null);
    }
    Forwarded forwarded = new Forwarded(record);
    unacknowledged.add(forwarded);
    return into.add(record, forwarded) || !unacknowledged.remove(forwarded);
  }

  /** A route that is off is no output, and holds nobody up. */
  private void turnAway(HttpRequestRecord record) {
    turnedAway.add(gate == Gate.OFF ? "the route was off" : "the route had ended");
    if (gate == Gate.OFF) {
      record.receipt().release();
    }
  }

  private List<HttpRequestRecord> takeAll() {
    List<HttpRequestRecord> records = new ArrayList<>();
    synchronized (unacknowledged) {
      unacknowledged.forEach(forwarded -> records.add(forwarded.record));
      unacknowledged.clear();
    }
    records.addAll(backlog);
    backlog.clear();
    backlogBytes = 0;
    return records;
  }

  synchronized RecordQueue open(ReadOptions options) {
    RecordQueue opened = new RecordQueue("route://" + name, options, MAX_BYTES);
    takeAll().forEach(record -> enqueue(opened, record));
    if (ended) {
      opened.end(null);
    }
    queue = opened;
    return opened;
  }

  /** What a run has left unread waits for the next one. */
  synchronized void reclaim() {
    List<HttpRequestRecord> unread = queue == null ? List.of() : queue.takeBack();
    for (int i = unread.size() - 1; i >= 0; i--) {
      HttpRequestRecord record = unread.get(i);
      if (record.receipt().acknowledgement() instanceof Forwarded forwarded) {
        unacknowledged.remove(forwarded);
        record = forwarded.record;
      }
      backlog.addFirst(record);
      backlogBytes += HeapEstimate.of(record);
    }
  }

  /** All that was sent to it, less what still waits. */
  synchronized long passedOn() {
    return received - backlog.size();
  }

  synchronized boolean isRead() {
    return queue != null && !queue.hasEnded();
  }

  synchronized boolean hasBacklog() {
    return !backlog.isEmpty() || !unacknowledged.isEmpty();
  }

  /** No route will send any more. */
  synchronized void end() {
    ended = true;
    if (queue != null) {
      queue.end(null);
    }
  }

  synchronized void set(Gate next) {
    gate = next;
    if (next != Gate.OPEN) {
      // What a failed run had taken is in its own count. If its input keeps it, it waits for the
      // next run.
      int counted = unacknowledged.size();
      List<HttpRequestRecord> records = takeAll();
      for (int i = 0; i < records.size(); i++) {
        HttpRequestRecord record = records.get(i);
        if (next == Gate.OFF && ReplyChannel.isKeptByInput(record)) {
          backlog.add(record);
          backlogBytes += HeapEstimate.of(record);
        } else if (i >= counted) {
          turnAway(record);
        } else if (next == Gate.OFF) {
          record.receipt().release();
        }
      }
    }
  }

  /** Stands for the receipt that a record had in the route before. */
  private final class Forwarded implements ReplyChannel {
    final HttpRequestRecord record;

    Forwarded(HttpRequestRecord record) {
      this.record = record;
    }

    @Override
    public void acknowledge() {
      if (unacknowledged.remove(this)) {
        record.receipt().release();
      }
    }

    @Override
    public boolean keepsRecord() {
      return ReplyChannel.isKeptByInput(record);
    }

    @Override
    public CompletableFuture<?> reply(HttpRequestRecord answer, OutgoingBody body)
        throws RecordRejectedException {
      ReplyChannel peer = ReplyChannel.of(record);
      if (peer == null) {
        throw new RecordRejectedException("it has no peer for reply:// to answer");
      }
      return peer.reply(answer, body);
    }
  }
}
