package dev.hrrs.replayer.internal.send;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Payload;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Loop;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Pairs the pushes of a recording with those that a target sends, which may be more or fewer, and
 * in another order.
 */
final class PushMatcher {
  private static final int MAX_UNCLAIMED = 256;
  private static final long MAX_UNCLAIMED_BYTES = 4 << 20;
  private static final int SAMPLE_BYTES = 512;

  /** How long an unlike push waits before it is taken for a changed one. */
  private static final long STAND_IN_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** {@code words} tell its kind from others'. */
  record Push(String method, Payload payload, Set<String> words, long nanos) {
    Push(String method, Payload payload, long nanos) {
      this(method, payload, wordsOf(payload), nanos);
    }
  }

  /**
   * {@code recorded} has the time of the client's last message, and {@code outcome} gets null if
   * nothing came.
   */
  private record Awaited(Push recorded, long dueNanos, Consumer<@Nullable Push> outcome) {}

  private final List<Awaited> awaited = new ArrayList<>();
  private final List<Push> unclaimed = new ArrayList<>();
  private final Deadline deadline;
  private final Runnable onChange;
  private long unclaimedBytes;
  private long forgotten;

  PushMatcher(Loop loop, Runnable onChange) {
    deadline = new Deadline(loop, this::expire);
    this.onChange = onChange;
  }

  /** Runs with a digit in them are values, and differ from one run to the next. */
  private static Set<String> wordsOf(Payload payload) {
    String start =
        ISO_8859_1
            .decode(payload.asByteBuffer().limit(Math.min(payload.size(), SAMPLE_BYTES)))
            .toString();
    Set<String> words = new HashSet<>();
    for (int from = 0, to; from < start.length(); from = to + 1) {
      boolean letters = true;
      for (to = from;
          to < start.length()
              && start.charAt(to) < 128
              && Character.isLetterOrDigit(start.charAt(to));
          to++) {
        letters &= start.charAt(to) > '9';
      }
      if (letters && to - from > 1) {
        words.add(start.substring(from, to));
      }
    }
    return words;
  }

  /**
   * Above 0 if they are of one kind. Of equals, one that came after the client's last message is
   * the likelier.
   */
  private static double likeness(Push recorded, Push live) {
    long shared = recorded.words().stream().filter(live.words()::contains).count();
    long all = recorded.words().size() + live.words().size() - shared;
    double share =
        recorded.payload().equals(live.payload())
            ? 2
            : all == 0 ? 1 : (double) shared / (double) all;
    return !recorded.method().equals(live.method())
            || (share < 0.5 && !live.method().equals("CLOSE"))
        ? 0
        : share + (live.nanos() - recorded.nanos() >= 0 ? 0.02 : 0.01);
  }

  private static <T> int best(List<T> items, ToDoubleFunction<T> likeness) {
    int best = -1;
    double highest = 0;
    for (int i = 0; i < items.size(); i++) {
      double score = likeness.applyAsDouble(items.get(i));
      best = score > highest ? i : best;
      highest = Math.max(highest, score);
    }
    return best;
  }

  void await(Push recorded, long patienceNanos, Consumer<@Nullable Push> outcome) {
    int found = best(unclaimed, live -> likeness(recorded, live));
    if (found >= 0) {
      outcome.accept(claim(found));
      return;
    }
    awaited.add(new Awaited(recorded, System.nanoTime() + patienceNanos, outcome));
    expire();
  }

  void arrived(Push live) {
    int found =
        best(
            awaited.subList(0, Math.min(awaited.size(), MAX_UNCLAIMED)),
            each -> likeness(each.recorded(), live));
    if (found >= 0) {
      awaited.remove(found).outcome().accept(live);
    } else {
      unclaimed.add(live);
      unclaimedBytes += live.payload().size();
      while (unclaimed.size() > MAX_UNCLAIMED
          || (unclaimedBytes > MAX_UNCLAIMED_BYTES && unclaimed.size() > 1)) {
        claim(0);
        forgotten++;
      }
    }
    expire();
  }

  private Push claim(int index) {
    unclaimedBytes -= unclaimed.get(index).payload().size();
    return unclaimed.remove(index);
  }

  private void expire() {
    settle(false);
  }

  /** With {@code ended}, nothing more will come. */
  void settle(boolean ended) {
    long now = System.nanoTime();
    long next = Long.MAX_VALUE;
    for (int i = 0; i < Math.min(awaited.size(), MAX_UNCLAIMED); i++) {
      Awaited each = awaited.get(i);
      int standIn =
          best(
              unclaimed,
              live ->
                  live.nanos() - each.recorded().nanos() >= 0 && !live.method().equals("CLOSE")
                      ? 1
                      : 0);
      long left =
          Math.min(
              each.dueNanos() - now,
              standIn < 0 ? Long.MAX_VALUE : unclaimed.get(standIn).nanos() + STAND_IN_NANOS - now);
      if (ended || left <= 0) {
        awaited.remove(i--).outcome().accept(standIn < 0 ? null : claim(standIn));
      } else {
        next = Math.min(next, left);
      }
    }
    if (awaited.isEmpty()) {
      deadline.cancel();
    } else {
      deadline.in(next);
    }
    onChange.run();
  }

  boolean isSettled() {
    return awaited.isEmpty();
  }

  /** The pushes that the recording has no counterpart for, a line each. */
  Payload takeUnclaimed() {
    ByteArrayOutputStream lines = new ByteArrayOutputStream();
    for (Push push : unclaimed) {
      if (!push.method().equals("CLOSE")) {
        lines.writeBytes(push.payload().bytes());
        lines.write('\n');
      }
    }
    lines.writeBytes(
        forgotten == 0 ? new byte[0] : ("and " + forgotten + " before those\n").getBytes(UTF_8));
    unclaimed.clear();
    return Payload.adopt(lines.toByteArray());
  }
}
