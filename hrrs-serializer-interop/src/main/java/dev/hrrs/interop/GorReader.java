package dev.hrrs.interop;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.internal.Footprint;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Pairs GoReplay's messages by id, in whichever order they come within a window, and gives records
 * in the order of their requests.
 */
final class GorReader implements HttpRequestRecordReader {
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

  private final GorScanner messages;
  private final ReadOptions options;
  private final ArrayDeque<Exchange> queue = new ArrayDeque<>();
  private final Map<String, Exchange> byId = new HashMap<>();
  private final Map<String, GorMessage> early = new LinkedHashMap<>();
  private long queuedBytes;
  private long earlyBytes;
  private long latestNanos;
  private long orphans;
  private boolean ended;

  GorReader(GorScanner messages, ReadOptions options) {
    this.messages = messages;
    this.options = options;
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    while (!ended && (queue.isEmpty() || !isDue(queue.element()))) {
      take(messages.next());
    }
    Exchange next = queue.poll();
    if (next == null) {
      return null;
    }
    byId.remove(next.request.id(), next);
    queuedBytes -= size(next.request) + size(next.response);
    return next.request.toRecord(next.response);
  }

  private boolean isDue(Exchange oldest) {
    return oldest.isComplete()
        || queuedBytes > WINDOW_BYTES
        || latestNanos - oldest.request.nanos() > WINDOW_NANOS;
  }

  private void take(@Nullable GorMessage message) throws IOException {
    if (message == null) {
      ended = true;
      orphans +=
          early.values().stream()
              .filter(response -> response.type() == GorMessage.RESPONSE)
              .count();
      if (orphans > 0) {
        options
            .skipHandler()
            .skipped(
                new Skip(
                    messages.place(),
                    "no request",
                    orphans + " responses had no request within 60 s or 16 MiB",
                    orphans));
      }
    } else if (message.type() == GorMessage.REQUEST) {
      takeRequest(message);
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

  private void takeRequest(GorMessage request) throws IOException {
    String excess = LineRecords.headExcess(request.toRecord(null), options);
    if (excess != null) {
      messages.skip(Skip.TOO_LARGE, excess);
      return;
    }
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
            + Footprint.of(message.http().head().headers())
            + message.http().payload().size();
  }

  @Override
  public void close() throws IOException {
    messages.close();
  }
}
