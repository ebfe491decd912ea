package dev.hrrs.kafka.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.internal.Inbox;
import dev.hrrs.api.internal.Receipts;
import dev.hrrs.interop.internal.GorMessage;
import dev.hrrs.interop.internal.GorPairs;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Hands on the earliest message of all lanes, and pairs those of GoReplay's. */
final class Merge {
  /**
   * GoReplay flushes twice a second. A request that is kept waiting longer goes without its
   * response.
   */
  private static final long PAIRING_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Topic topic;
  private final Selection selection;
  private final ReadOptions options;
  private final Inbox inbox;
  private final GorPairs pairs = new GorPairs();
  private final ArrayDeque<Unpaired> unpaired = new ArrayDeque<>();

  private record Unpaired(long sinceNanos, Receipts.@Nullable Receipt receipt) {}

  Merge(Topic topic, Selection selection, ReadOptions options, Inbox inbox) {
    this.topic = topic;
    this.selection = selection;
    this.options = options;
    this.inbox = inbox;
  }

  /** Goes on until a lane must be fetched or the inbox is full, and says if it was the latter. */
  boolean advance(Collection<Lane> lanes) throws InterruptedException {
    if (lanes.stream().anyMatch(Lane::isBehind)) {
      return false;
    }
    PriorityQueue<Lane> ready =
        new PriorityQueue<>(
            Comparator.<Lane, Instant>comparing(lane -> requireNonNull(lane.head).time())
                .thenComparingInt(lane -> lane.partition.partition()));
    lanes.stream().filter(this::hasHead).forEach(ready::add);
    for (Lane lane; (lane = ready.poll()) != null; ) {
      if (!inbox.awaitRoom(Duration.ZERO)) {
        return true;
      }
      Content content = requireNonNull(lane.head);
      lane.head = null;
      deliver(content, lane.progress == null ? null : lane.progress.receipt(content.offset()));
      if (hasHead(lane)) {
        ready.add(lane);
      } else if (lane.isBehind()) {
        return false;
      }
    }
    releasePairs(!selection.follow(), true);
    return false;
  }

  private boolean hasHead(Lane lane) {
    if (lane.head == null && !lane.fetched.isEmpty()) {
      lane.head = Content.of(lane.fetched.remove(), options);
    }
    return lane.head != null;
  }

  private void deliver(Content content, Receipts.@Nullable Receipt receipt) {
    GorMessage half = content.half();
    if (content.record() != null) {
      deliver(content.record(), receipt);
    } else if (content.skip() != null) {
      inbox.add(content.skip(), receipt);
    } else if (half != null) {
      pairs.add(half);
      if (half.type() == GorMessage.REQUEST) {
        unpaired.add(new Unpaired(System.nanoTime(), receipt));
      } else if (receipt != null) {
        receipt.settle();
      }
      releasePairs(false, false);
    }
  }

  private void deliver(HttpRequestRecord record, Receipts.@Nullable Receipt receipt) {
    if (selection.includes(record.timestamp())) {
      inbox.add(record, receipt);
    } else if (receipt != null) {
      receipt.settle();
    }
  }

  private void releasePairs(boolean all, boolean overdue) {
    while (!unpaired.isEmpty()) {
      HttpRequestRecord record =
          pairs.poll(
              all
                  || (overdue
                      && System.nanoTime() - unpaired.element().sinceNanos() > PAIRING_NANOS));
      if (record == null) {
        return;
      }
      deliver(record, unpaired.remove().receipt());
    }
  }

  void finish() {
    releasePairs(true, false);
    Skip orphans = pairs.orphans(topic.toString());
    if (orphans != null) {
      inbox.add(orphans, null);
    }
  }
}
