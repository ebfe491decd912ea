package dev.hrrs.streams.spi;

import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Tries a call to a store again and again, for a time. */
public final class Retries {
  /** The store may well take the same call later. */
  public static final class TransientException extends IOException {
    public TransientException(String message, @Nullable Throwable cause) {
      super(message, cause);
    }
  }

  /** One try. */
  @FunctionalInterface
  public interface Attempt<T> {
    T call() throws IOException;
  }

  private final String store;
  private final Duration patience;

  public Retries(String store, Duration patience) {
    this.store = store;
    this.patience = patience;
  }

  /** What it throws does not name the store. */
  public <T> T call(Attempt<T> attempt) throws IOException {
    return call(attempt, () -> 0);
  }

  /** The time counts from the first failure, and anew whenever {@code progress} has grown. */
  public <T> T call(Attempt<T> attempt, LongSupplier progress) throws IOException {
    long start = 0;
    long reached = -1;
    Backoff backoff = Backoff.brief();
    for (boolean first = true; ; first = false) {
      try {
        return attempt.call();
      } catch (TransientException failure) {
        if (progress.getAsLong() > reached) {
          reached = progress.getAsLong();
          start = System.nanoTime();
          backoff.reset();
        }
        long left = patience.toNanos() - (System.nanoTime() - start);
        if (left <= 0) {
          throw new IOException(
              Text.cause(failure) + "; gave up after " + Units.format(patience), failure);
        }
        if (first) {
          System.getLogger("dev.hrrs.records")
              .log(
                  System.Logger.Level.WARNING,
                  Text.printable(store + ": " + Text.cause(failure))
                      + "; trying again for "
                      + Units.format(patience));
        }
        pause(Math.min(left, backoff.next().toNanos()));
      }
    }
  }

  private static void pause(long nanos) throws InterruptedIOException {
    try {
      TimeUnit.NANOSECONDS.sleep(nanos);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting to try again");
    }
  }
}
