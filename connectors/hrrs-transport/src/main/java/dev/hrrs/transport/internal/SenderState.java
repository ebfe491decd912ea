package dev.hrrs.transport.internal;

import dev.hrrs.api.Acknowledgement;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** What a receiver knows of one sender, across its connections. Its records are numbered from 1. */
final class SenderState {
  private final Set<Long> settledEarly = new HashSet<>();
  private long received;
  private long settled;

  /** Those before {@code first} were acknowledged already, if only by an earlier receiver. */
  synchronized void resumeAt(long first) {
    if (first - 1 > received) {
      received = settled = first - 1;
      settledEarly.clear();
    }
  }

  /**
   * Has {@code take} take the record, unless it has come before. An old connection may still be
   * delivering while a new one resends.
   */
  synchronized boolean receiveOnce(long number, BooleanSupplier take) {
    boolean isNew = number > received;
    if (number == received + 1 && take.getAsBoolean()) {
      received = number;
    }
    return isNew;
  }

  Acknowledgement acknowledgement(long number) {
    return new Acknowledgement() {
      @Override
      public void acknowledge() {
        settle(number);
      }

      /** A sender cannot wait for the pace of a replay. */
      @Override
      public boolean awaitsAnswer() {
        return false;
      }
    };
  }

  private synchronized void settle(long number) {
    if (number > settled + 1) {
      settledEarly.add(number);
    } else if (number > settled) {
      do {
        settled++;
      } while (!settledEarly.isEmpty() && settledEarly.remove(settled + 1));
      notifyAll();
    }
  }

  /** Waits at most this long for more than {@code known} to be settled, and says how many are. */
  synchronized long awaitSettled(long known, Duration timeout) throws InterruptedException {
    if (settled == known) {
      TimeUnit.NANOSECONDS.timedWait(this, timeout.toNanos());
    }
    return settled;
  }
}
