package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Gives the messages of one input their ids, and times that no two share. Any thread may use it.
 */
public final class RecordStamper {
  private final String prefix =
      Long.toString(ThreadLocalRandom.current().nextLong(1L << 50), 36) + "-";
  private long count;
  private long lastMicros;

  public synchronized HttpRequestRecord.Builder next() {
    lastMicros = Math.max(lastMicros + 1, TimeOrderedReader.micros(Instant.now()));
    return HttpRequestRecord.builder()
        .id(prefix + ++count)
        .timestamp(Instant.ofEpochSecond(lastMicros / 1_000_000, lastMicros % 1_000_000 * 1000));
  }

  /** A raw message of {@code tcp}, {@code udp} or {@code unix}. */
  public HttpRequestRecord.Builder nextRaw(String scheme) {
    return next().scheme(scheme).method("DATA").uri("/");
  }

  /** A name that no other input gives. */
  public String connection(Object number) {
    return prefix + "c" + number;
  }
}
