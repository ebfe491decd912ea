package dev.hrrs.replayer.internal.session;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.tree.EventStreams;
import dev.hrrs.streams.spi.HeapEstimate;
import org.jspecify.annotations.Nullable;

/**
 * The readings of exchanges that come again and again, as polls do, and all of a loop. Reading one
 * costs several times as much as sending it. Only the feeder touches it.
 */
final class RepeatedReads {

  private static final int SLOTS = 1 << 14;
  private static final int LARGEST_BODY = 16 << 10;
  private static final int NODE_BYTES = 400;
  private static final long BUDGET = Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 32);

  private final @Nullable ExchangeReading[] readings = new ExchangeReading[SLOTS];

  /**
   * One is kept only at its second coming, since holding those that never recur costs the
   * collector.
   */
  private final int[] lastMissed = new int[SLOTS];

  private long bytes;
  private int hand;

  ExchangeReading read(
      HttpRequestRecord record, RecordedResponse response, boolean withBody, TypedTexts typed) {
    // The values of a write's answer are marked by what came before it.
    if (RecordedRequest.isWrite(record)
        || record.payload().size() > 0
        || response.payload().size() > LARGEST_BODY
        || EventStreams.isEventStream(response.headers().first("Content-Type"))) {
      return ExchangeReading.of(record, response, withBody, typed);
    }
    int hash =
        (record.uri().hashCode() * 31 + record.headers().hashCode()) * 31
            + response.payload().size();
    int slot = (hash * 0x9e3779b9) >>> 18;
    ExchangeReading known = readings[slot];
    if (known != null
        && isSame(known.request().record(), record)
        && typed.nodesIn(requireNonNull(known.shown())).isEmpty()) {
      return known;
    }
    ExchangeReading reading = ExchangeReading.of(record, response, withBody, typed);
    if (known != null) {
      forget(slot);
    } else if (lastMissed[slot] == hash
        && typed.nodesIn(requireNonNull(reading.shown())).isEmpty()) {
      keep(slot, reading);
    }
    lastMissed[slot] = known == null ? hash : 0;
    return reading;
  }

  private static boolean isSame(HttpRequestRecord one, HttpRequestRecord other) {
    RecordedResponse first = requireNonNull(one.response());
    RecordedResponse second = requireNonNull(other.response());
    return one.uri().equals(other.uri())
        && one.method().equals(other.method())
        && one.group().equals(other.group())
        && one.headers().equals(other.headers())
        && first.status() == second.status()
        && areSameButForDate(first.headers(), second.headers())
        && first.payload().equals(second.payload());
  }

  private static boolean areSameButForDate(Headers one, Headers other) {
    boolean same = one.size() == other.size();
    for (int i = 0; same && i < one.size(); i++) {
      Header header = one.get(i);
      same = header.equals(other.get(i)) || (header.is("Date") && other.get(i).is("Date"));
    }
    return same;
  }

  private void keep(int slot, ExchangeReading reading) {
    readings[slot] = reading;
    bytes += size(reading);
    while (bytes > BUDGET) {
      hand = (hand + 1) % SLOTS;
      forget(hand);
    }
  }

  private void forget(int slot) {
    ExchangeReading reading = readings[slot];
    readings[slot] = null;
    bytes -= reading == null ? 0 : size(reading);
  }

  private static long size(ExchangeReading reading) {
    long nodes =
        (long) reading.request().tree().nodes().size()
            + requireNonNull(reading.shown()).nodes().size();
    return nodes * NODE_BYTES + 3 * HeapEstimate.of(reading.request().record());
  }
}
