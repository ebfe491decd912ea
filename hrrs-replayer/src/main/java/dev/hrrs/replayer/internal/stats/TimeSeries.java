package dev.hrrs.replayer.internal.stats;

import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.spi.Durations;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * Samples by the time when they were sent, in a bounded number of slots that widen as the run goes
 * on.
 */
public final class TimeSeries {
  private static final int MAX_SLOTS = 240;
  private static final int FEWEST_SLOTS = 12;

  /** Fewer samples than this in a slot draw noise, and no trend. */
  private static final int WANTED_SAMPLES = 8;

  /** The samples of one stretch of time. */
  public static final class Slot {
    private final Durations latency = new Durations();
    private long errors;

    public Distribution latency() {
      return latency;
    }

    public long errors() {
      return errors;
    }
  }

  private TreeMap<Long, Slot> slots = new TreeMap<>();
  private long width = 62_500;
  private long origin;
  private long latest = Long.MIN_VALUE;
  private long count;

  public void add(Sample sample) {
    origin = count++ == 0 ? sample.sentAt() : origin;
    latest = Math.max(latest, sample.sentAt());
    Slot slot =
        slots.computeIfAbsent(Math.floorDiv(sample.sentAt() - origin, width), unused -> new Slot());
    slot.latency.add(sample.latency());
    slot.errors += sample.isSuccess() ? 0 : 1;
    while (span() > MAX_SLOTS) {
      widen();
    }
  }

  private long span() {
    return slots.isEmpty() ? 0 : slots.lastKey() - slots.firstKey() + 1;
  }

  private void widen() {
    TreeMap<Long, Slot> wider = new TreeMap<>();
    slots.forEach(
        (index, slot) ->
            wider.merge(
                Math.floorDiv(index, 2),
                slot,
                (first, second) -> {
                  first.latency.addAll(second.latency);
                  first.errors += second.errors;
                  return first;
                }));
    slots = wider;
    width *= 2;
  }

  /** Every slot from the first to the last, empty ones too. It may widen them. */
  public List<Slot> slots() {
    while (span() >= 2 * FEWEST_SLOTS && count < span() * WANTED_SAMPLES) {
      widen();
    }
    return slots.isEmpty()
        ? List.of()
        : LongStream.rangeClosed(slots.firstKey(), slots.lastKey())
            .mapToObj(index -> slots.getOrDefault(index, new Slot()))
            .toList();
  }

  public double slotSeconds() {
    return (double) width / 1e6;
  }

  /** How much of the last slot the run lasted for, from 0 to 1. */
  public double lastShare() {
    return (double) (Math.floorMod(latest - origin, width) + 1) / (double) width;
  }
}
