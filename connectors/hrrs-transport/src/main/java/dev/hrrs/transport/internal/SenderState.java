package dev.hrrs.transport.internal;

import dev.hrrs.api.Acknowledgement;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What a receiver knows of one sender, across its connections. Its records are numbered from 1. */
final class SenderState {
  private final Set<Long> settledEarly = new HashSet<>();
  private long received;
  private long settled;
  private @Nullable SenderConnection connection;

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
      if (connection != null) {
        connection.acknowledgeSoon();
      }
    }
  }

  synchronized long settled() {
    return settled;
  }

  /** Acknowledgements go to its latest connection. */
  synchronized void connected(SenderConnection latest) {
    connection = latest;
  }

  synchronized void forget(SenderConnection closed) {
    connection = closed.equals(connection) ? null : connection;
  }
}
