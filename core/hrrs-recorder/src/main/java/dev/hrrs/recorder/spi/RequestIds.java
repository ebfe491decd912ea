package dev.hrrs.recorder.spi;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/** Ids of the original's shape, time and suffix, that stay distinct across a fleet. */
public final class RequestIds {
  private final AtomicLong sequence =
      new AtomicLong(ThreadLocalRandom.current().nextLong(1L << 50));

  public String next() {
    // Hexadecimal takes shifts where the original's base 36 takes divisions.
    return Long.toHexString(System.currentTimeMillis())
        + "_"
        + Long.toHexString(sequence.incrementAndGet());
  }
}
