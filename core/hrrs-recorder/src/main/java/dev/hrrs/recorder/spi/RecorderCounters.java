package dev.hrrs.recorder.spi;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accounts for every request that the recorder saw, and logs losses at a limited rate. */
public final class RecorderCounters {
  private static final Logger LOG = LoggerFactory.getLogger(Recorder.LOGGER);
  private static final long LOG_PERIOD_NANOS = TimeUnit.SECONDS.toNanos(30);

  /** Why a record was lost. */
  public enum Loss {
    MEMORY("memory", "max-memory is used up, by a slow output or by large requests"),
    OUTPUT("output", "the output failed"),
    HOOK("hook", "a hook threw"),
    REJECTED("rejected", "a rule or the output's format cannot handle it"),
    SHUTDOWN("shutdown", "the filter was destroyed before the output took it"),
    INTERNAL("internal", "the request could not be copied");

    private final String key;
    private final String explanation;

    Loss(String key, String explanation) {
      this.key = key;
      this.explanation = explanation;
    }
  }

  private final AtomicLong recorded = new AtomicLong();
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicLong queued = new AtomicLong();
  private final LongAdder filtered = new LongAdder();
  private final Map<Loss, LossCount> losses = new EnumMap<>(Loss.class);

  private static final class LossCount {
    final AtomicLong count = new AtomicLong();
    final AtomicLong nextLogNanos = new AtomicLong(System.nanoTime());
  }

  public RecorderCounters() {
    for (Loss loss : Loss.values()) {
      losses.put(loss, new LossCount());
    }
  }

  public void countFiltered() {
    filtered.increment();
  }

  public void countQueued(long change) {
    queued.addAndGet(change);
  }

  public void countRecorded(long records, long recordBytes) {
    bytes.addAndGet(recordBytes);
    recorded.addAndGet(records);
  }

  public void countLost(Loss loss, long records, @Nullable Throwable cause) {
    LossCount lost = requireNonNull(losses.get(loss));
    long total = lost.count.addAndGet(records);
    long due = lost.nextLogNanos.get();
    long now = System.nanoTime();
    if (now - due < 0 || !lost.nextLogNanos.compareAndSet(due, now + LOG_PERIOD_NANOS)) {
      return;
    }
    // An output's message says it all. For anything else, the trace is what its author needs.
    String detail = cause instanceof IOException ? " (" + Text.cause(cause) + ")" : "";
    LOG.warn(
        "hrrs: dropping records: {}{}; {} so far for this reason",
        loss.explanation,
        detail,
        total,
        detail.isEmpty() ? cause : null);
  }

  public long recorded() {
    return recorded.get();
  }

  public long bytes() {
    return bytes.get();
  }

  public long queued() {
    return queued.get();
  }

  public long filtered() {
    return filtered.sum();
  }

  public Map<String, Long> dropped() {
    Map<String, Long> dropped = new LinkedHashMap<>();
    losses.forEach((loss, lost) -> dropped.put(loss.key, lost.count.get()));
    return dropped;
  }
}
