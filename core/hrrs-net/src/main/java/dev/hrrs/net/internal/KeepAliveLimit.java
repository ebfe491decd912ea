package dev.hrrs.net.internal;

import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How long a connection may have been idle and still be used. A request that crosses the server's
 * close cannot be retried, so that moment is kept clear of.
 *
 * <p>A server that doesn't state its limit shows it by dropping connections at about the same age
 * again and again. One drop may have any cause, and so teaches nothing.
 */
public final class KeepAliveLimit {

  private static final Pattern STATED_SECONDS = Pattern.compile("(?i)timeout=(\\d{1,6})");
  private static final long SHORTEST_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  /** This many connections that outlive the age of a drop show that age was not the cause. */
  private static final int SURVIVALS = 3;

  /** After this many times its own length, a learned limit is put to the test again. */
  private static final int LIFETIMES = 200;

  private volatile long suspectNanos;
  private volatile long learnedNanos;
  private volatile long learnedUntil;
  private int survivals;

  /** By a {@code Keep-Alive} header. */
  static long stated(@Nullable String header) {
    Matcher seconds = header == null ? null : STATED_SECONDS.matcher(header);
    return seconds != null && seconds.find()
        ? TimeUnit.SECONDS.toNanos(Long.parseLong(seconds.group(1))) * 3 / 4
        : Long.MAX_VALUE;
  }

  boolean allows(long idleNanos, long nowNanos) {
    long limit = learnedNanos;
    return limit == 0 || idleNanos <= limit || nowNanos - learnedUntil > 0;
  }

  /** A connection that had been idle this long answered. */
  void survived(long idleNanos) {
    if (suspectNanos > 0 && idleNanos >= suspectNanos * 9 / 10) {
      synchronized (this) {
        suspectNanos = ++survivals < SURVIVALS ? suspectNanos : 0;
      }
    }
  }

  /** A connection that had been idle this long closed without an answer. */
  synchronized void dropped(long idleNanos, long nowNanos) {
    if (idleNanos < SHORTEST_NANOS) {
      return;
    }
    if (Math.abs(idleNanos - suspectNanos) < idleNanos / 4) {
      long limit = Math.min(idleNanos, suspectNanos) * 3 / 4;
      learnedUntil = nowNanos + LIFETIMES * limit;
      learnedNanos = limit;
    }
    suspectNanos = idleNanos;
    survivals = 0;
  }
}
