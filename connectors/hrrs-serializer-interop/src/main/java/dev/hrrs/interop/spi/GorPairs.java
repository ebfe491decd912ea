package dev.hrrs.interop.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.streams.spi.HeapEstimate;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Pairs GoReplay's messages by id, in whichever order they come within a window, and gives them in
 * the order of their requests.
 */
public final class GorPairs {
  private static final long WINDOW_BYTES = 16 << 20;
  private static final long WINDOW_NANOS = TimeUnit.SECONDS.toNanos(60);

  private static final class Exchange {
    final GorMessage request;
    @Nullable GorMessage response;

    Exchange(GorMessage request) {
      this.request = request;
    }

    boolean isComplete() {
      return response != null && response.type() == GorMessage.RESPONSE;
    }
  }

  private final ArrayDeque<Exchange> queue = new ArrayDeque<>();
  private final Map<String, Exchange> byId = new HashMap<>();
  private final Map<String, GorMessage> early = new LinkedHashMap<>();
  private long queuedBytes;
  private long earlyBytes;
  private long latestNanos;
  private long orphans;
  private long replayed;
  private long standIns;

  public void add(GorMessage message) {
    replayed += message.type() == GorMessage.REPLAYED ? 1 : 0;
    if (message.type() == GorMessage.REQUEST) {
      addRequest(message);
    } else if (byId.containsKey(message.id())) {
      answer(byId.get(message.id()), message);
    } else if (message.type() == GorMessage.RESPONSE || !early.containsKey(message.id())) {
      earlyBytes += size(message) - size(early.put(message.id(), message));
      for (Iterator<GorMessage> oldest = early.values().iterator();
          earlyBytes > WINDOW_BYTES / 2 && early.size() > 1;
          oldest.remove()) {
        GorMessage dropped = oldest.next();
        earlyBytes -= size(dropped);
        orphans += dropped.type() == GorMessage.RESPONSE ? 1 : 0;
      }
    }
  }

  private void addRequest(GorMessage request) {
    Exchange exchange = new Exchange(request);
    queue.add(exchange);
    byId.put(request.id(), exchange);
    queuedBytes += size(request);
    latestNanos = request.nanos();
    GorMessage response = early.remove(request.id());
    earlyBytes -= size(response);
    if (response != null) {
      answer(exchange, response);
    }
  }

  /**
   * The oldest request, if it has its response or has waited out the window, or is wanted {@code
   * now}.
   */
  public @Nullable HttpRequestRecord poll(boolean now) {
    Exchange next = queue.peek();
    if (next == null || !(now || isDue(next))) {
      return null;
    }
    queue.remove();
    byId.remove(next.request.id(), next);
    queuedBytes -= size(next.request) + size(next.response);
    standIns += next.response != null && next.response.type() == GorMessage.REPLAYED ? 1 : 0;
    return next.request.toRecord(next.response);
  }

  /**
   * A record has room for one response, so a replayed one takes that place or is left out. For the
   * end of the input.
   */
  public void noteReplayed(ReadOptions options) {
    options.note("replayed responses (type 3) that stand in for a missing recorded one", standIns);
    options.note("replayed responses (type 3) that were left out", replayed - standIns);
    replayed = 0;
    standIns = 0;
  }

  /** Gives up on the responses whose request has not come. Null if there are none. */
  public @Nullable Skip orphans(String place) {
    long count =
        orphans
            + early.values().stream()
                .filter(response -> response.type() == GorMessage.RESPONSE)
                .count();
    orphans = 0;
    early.clear();
    earlyBytes = 0;
    return count == 0
        ? null
        : new Skip(
            place, "no request", count + " responses had no request within 60 s or 16 MiB", count);
  }

  private boolean isDue(Exchange oldest) {
    return oldest.isComplete()
        || queuedBytes > WINDOW_BYTES
        || latestNanos - oldest.request.nanos() > WINDOW_NANOS;
  }

  /** A replayed response stands in only where the original one is absent. */
  private void answer(Exchange exchange, GorMessage response) {
    if (!exchange.isComplete()) {
      queuedBytes += size(response) - size(exchange.response);
      exchange.response = response;
    }
  }

  private static long size(@Nullable GorMessage message) {
    return message == null
        ? 0
        : 400
            + message.http().head().target().length()
            + HeapEstimate.of(message.http().head().headers())
            + message.http().payload().size();
  }
}
