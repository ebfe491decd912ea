package dev.hrrs.net.spi.http;

import java.io.IOException;
import java.util.concurrent.TimeUnit;

/** The server has said that it did nothing with a request, so any request is safe to send again. */
public final class UnprocessedException extends IOException {

  private static final int MAX_REFUSALS = 12;

  private final boolean refusal;

  /** It is no {@code refusal} if the server served others, and only wants a new connection. */
  public UnprocessedException(String message, boolean refusal) {
    super(message);
    this.refusal = refusal;
  }

  public boolean isRefusal() {
    return refusal;
  }

  /** The wait before a request that was refused this often goes again, or -1 to give up. */
  public static long backOffNanos(int refusals) {
    return refusals > MAX_REFUSALS
        ? -1
        : refusals <= 1 ? 0 : TimeUnit.MILLISECONDS.toNanos(1L << (refusals - 2));
  }
}
